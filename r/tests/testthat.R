testthat::test_check("starjoin")
