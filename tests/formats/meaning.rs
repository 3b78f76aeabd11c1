//! What values mean: two directions, empty halves, missing codes, identities and stand-ins.

use starjoin::internals::context::Context;
use starjoin::internals::io::{
    ArrayShape, InputFile, ReadOptions, Values, match_variances, matrix_from_array, read_variance_matrices,
};

use crate::support::{matrix, options, read_with};

const NA: f32 = f32::NAN;

/// `rows` of three taxa give `values`, and a warning with `words` or, if they are empty, none.
#[track_caller]
fn check(rows: [&str; 3], options: &ReadOptions, values: [f32; 3], words: &str) {
    let text = format!("3\nA {}\nB {}\nC {}\n", rows[0], rows[1], rows[2]);
    let (found, warnings) = read_with(text, options).unwrap();
    assert_eq!(found, matrix(&["A", "B", "C"], &values));
    assert!(warnings.contains(words) && warnings.is_empty() == words.is_empty(), "{warnings}");
    assert!(found.lower_triangle().iter().all(|value| value.is_nan() || value.is_sign_positive()));
}

#[test]
fn two_directions_are_averaged_and_one_is_enough() {
    let plain = ReadOptions::default();
    check(
        ["0 1 2", "2 0 NA", "6 3 0"],
        &plain,
        [1.5, 4.0, 3.0],
        "2 pairs, and were averaged; the worst is 'A' and 'C' (2 and 6)",
    );
    check(["0 0 2", "4 0 0", "2 0 0"], &plain, [2.0, 2.0, 0.0], "'A' and 'B' (0 and 4)");
    check(["0 0 NA", "NA 0 1", "2 NA 0"], &plain, [0.0, 2.0, 1.0], "");
}

#[test]
fn a_half_of_zeros_is_no_data_but_its_other_half_may_hold_zeros() {
    let plain = ReadOptions::default();
    check(["0 0 0", "0 0 0", "2 3 0"], &plain, [0.0, 2.0, 3.0], "");
    check(["0 1 NA", "0 0 3", "0 0 0"], &plain, [1.0, NA, 3.0], "no triangle");
    check(["0 0 0", "0 0 0", "0 0 0"], &plain, [0.0; 3], "");
}

#[test]
fn codes_are_missing_and_other_negatives_are_zero() {
    check(["", "-0.02", "-0.0 -2"], &ReadOptions::default(), [0.0; 3], "2 negative values became 0");
    check(["", "-1.0", "-9.000 -999"], &ReadOptions::default(), [NA; 3], "no triangle");
    let own = options(|it| it.missing = vec!["9".into(), "void".into(), "-2".into()]);
    check(["0 9.0 -2", "1 0 void", "2 3 0"], &own, [1.0, 2.0, 3.0], "");
    check(
        ["", "0.3", "0.31 0.1"],
        &options(|it| it.missing_above = Some(0.3)),
        [0.3, NA, 0.1],
        "no triangle",
    );
}

#[test]
fn identities_are_known_by_the_whole_diagonal() {
    let plain = ReadOptions::default();
    check(["100", "96.82 100", "80 100 100"], &plain, [0.0318, 0.2, 0.0], "");
    check(["1 0 .5", ".9 1 .5", ".5 .5 1"], &plain, [0.1, 0.5, 0.5], "");
    let uneven = read_with("3\nA 1\nB .9 2\nC .8 .7 1\n", &plain).unwrap_err();
    assert!(uneven.to_string().contains("--values similarity"), "{uneven}");
    check(["4", "2 6", "1 3 4"], &options(|it| it.values = Values::Similarity), [3.0, 3.0, 2.0], "");
    check(["1", "5 1", "6 7 1"], &plain, [5.0, 6.0, 7.0], "");
    check(["0", "95 0", "96 97 0"], &plain, [95.0, 96.0, 97.0], "");
    check(["1", ".9 1", ".8 .7 1"], &options(|it| it.values = Values::Distance), [0.9, 0.8, 0.7], "");
    check(["", "99.5", "0.00 98"], &options(|it| it.values = Values::Identity), [0.005, NA, 0.02], "too far");
}

#[test]
fn an_identity_that_the_user_leaves_out_is_not_called_absent() {
    let near = options(|it| it.missing_above = Some(0.15));
    let warnings = |text| read_with(text, &near).unwrap().1;
    assert!(!warnings("3\nA 100\nB 90 100\nC 80 95 100\n").contains("no identity"));
    assert!(warnings("3\nA 100\nB 90 100\nC 80 NA 100\n").contains("no identity is given for 1 pair;"));
}

#[test]
fn a_shared_round_maximum_is_suspect_but_tied_counts_are_not() {
    let plain = ReadOptions::default();
    check(["", "9.0", "9.0 0.4"], &plain, [9.0, 9.0, 0.4], "--missing 9");
    check(["", "999", "999 12"], &plain, [999.0, 999.0, 12.0], "--missing 999");
    check(["", "9", "9 4"], &plain, [9.0, 9.0, 4.0], "");
    check(["", "0.5", "0.5 0.4"], &plain, [0.5, 0.5, 0.4], "");
}

#[test]
fn arrays_follow_the_same_rules() {
    let (plain, ctx) = (ReadOptions::default(), Context::default());
    let condensed =
        matrix_from_array(&[1.0, 2.0, -99.0, 4.0, 5.0, 6.0_f64], ArrayShape::Condensed, None, &plain, &ctx);
    assert_eq!(condensed.unwrap(), matrix(&["1", "2", "3", "4"], &[1.0, 2.0, 4.0, NA, 5.0, 6.0]));
    let square = matrix_from_array(&[0.0, 1.0, 3.0, 0.0_f32], ArrayShape::Square, None, &plain, &ctx);
    assert_eq!(square.unwrap(), matrix(&["1", "2"], &[2.0]));
    assert!(ctx.warnings()[0].contains("averaged"));
    let refusal =
        |values: &[f64]| matrix_from_array(values, ArrayShape::Condensed, None, &plain, &ctx).unwrap_err();
    assert!(refusal(&[1.0, 2.0]).to_string().contains("no condensed matrix"));
    assert!(refusal(&[1e300]).to_string().contains("too large"));
}

#[test]
fn variances_are_put_in_the_order_of_the_distances() {
    let (ctx, source) =
        (Context::default(), || InputFile::from_bytes("v", "3\nC 1\nA .1 1\nB .2 .3 1\n").unwrap());
    let variances = || read_variance_matrices(source(), &ctx).next().unwrap().unwrap();
    let expected = matrix(&["A", "B", "C"], &[0.3, 0.1, 0.2]);
    assert_eq!(match_variances(variances(), expected.names()).unwrap(), expected);
    let refusal = match_variances(variances(), &["A".into(), "Z".into()]).unwrap_err();
    assert_eq!(refusal.taxon(), Some("Z"));
}

#[test]
fn thousands_are_read_where_both_marks_show() {
    for value in ["1,400.5", "1.400,5", "1\u{a0}400,5"] {
        let (found, _) =
            read_with(format!("\tA\tB\nA\t0\t{value}\nB\t{value}\t0\n"), &ReadOptions::default()).unwrap();
        assert_eq!(found.get(0, 1), Some(1400.5), "{value}");
    }
}

#[test]
fn a_slip_in_a_listed_name_is_pointed_out() {
    let (_, warnings) = read_with("A Bee 1\nA C 2\nBEE C 3\n", &ReadOptions::default()).unwrap();
    assert!(warnings.contains("'Bee' and 'BEE' are read as two taxa"), "{warnings}");
}
