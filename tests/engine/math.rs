//! The `math` functions, and random numbers.

use crate::support::check;

#[test]
fn powers_keep_their_signs() {
    check(&[
        ("math:pow(2, -1), math:pow(-8, 1 div 3), math:pow((), 2), math:exp10(3)", "0.5 NaN 1000"),
        ("math:pow(-1, 9007199254740993), math:pow(-1, 9007199254740993e0)", "-1 1"),
    ]);
}

#[test]
fn random_numbers_follow_from_their_seed() {
    check(&[
        ("random-number-generator()?number eq random-number-generator(())?number", "true"),
        ("random-number-generator(1) ! (?number ne ?next()?number)", "true"),
        ("every $n in (1 to 99) ! random-number-generator(.)?number satisfies $n ge 0 and $n lt 1", "true"),
        (
            "sort(distinct-values((1 to 99) ! string-join(random-number-generator(.)?permute(1 to 3))))",
            "123 132 213 231 312 321",
        ),
    ]);
}
