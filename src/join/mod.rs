//! NJ*, BIONJ*, UNJ* and MVR*.
