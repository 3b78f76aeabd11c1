testthat::test_check("starjoin", stop_on_warning = TRUE)
