//! The forms that fit in machine integers against plain big integers.

use super::*;

/// A coefficient and a scale, which may end in zeros.
type Plain = (IBig, u32);

fn random_plain(random: &mut fastrand::Rng) -> Plain {
    let coefficient = match random.u8(..4) {
        0 => (IBig::from(random.i8(-1..=1)) << [63, 64, 111, 112, 127][random.usize(..5)]) + random.i8(-1..=1),
        1 => IBig::from(random.i8(..)),
        _ => IBig::from(random.i128(..) >> random.u32(..128)),
    };
    let zeros = if random.bool() { 0 } else { random.u32(..40) };
    let most = [1, 4, 40, 300][random.usize(..4)];
    (coefficient * ten(zeros), random.u32(..most))
}

fn ten(exponent: u32) -> IBig {
    IBig::from(10).pow(exponent as usize)
}

#[track_caller]
fn check(found: Decimal, (mut coefficient, mut scale): Plain) {
    while scale > 0 && &coefficient % IBig::from(10) == IBig::ZERO {
        (coefficient, scale) = (coefficient / 10, scale - 1);
    }
    assert_eq!((&*found.coefficient(), found.scale()), (&coefficient, scale));
    assert_eq!(matches!(found.0, Form::Small(..)), i64::try_from(&coefficient).is_ok());
    assert_eq!(found.is_negative(), coefficient < IBig::ZERO);
    assert_eq!(Decimal::parse(&found.to_string()), Some(found));
}

fn divided(top: IBig, bottom: &IBig, rounding: Rounding) -> IBig {
    let (inner, rest) = (&top).div_rem(bottom);
    let is_negative = top.signum() * bottom.signum() < IBig::ZERO;
    let goes_out = match (rounding, (rest.clone() * 2_i32).abs().cmp(&bottom.clone().abs())) {
        _ if rest.is_zero() => false,
        (Rounding::Floor, _) => is_negative,
        (Rounding::Ceiling, _) | (Rounding::HalfUp, Ordering::Equal) => !is_negative,
        (Rounding::TowardsZero, _) | (Rounding::HalfTowardsZero, Ordering::Equal) => false,
        (Rounding::HalfEven, Ordering::Equal) => inner.bit(0),
        (_, against_half) => against_half.is_gt(),
    };
    inner + i32::from(goes_out) * if is_negative { -1 } else { 1 }
}

#[test]
fn every_form_computes_as_big_integers_do() {
    use Rounding::{Ceiling, Floor, HalfEven, HalfTowardsZero, HalfUp, TowardsZero};
    let mut random = fastrand::Rng::with_seed(6);
    for _ in 0..10_000 {
        let ((first, first_scale), (second, second_scale)) = (random_plain(&mut random), random_plain(&mut random));
        let (left, right) = (Decimal::big(first.clone(), first_scale), Decimal::big(second.clone(), second_scale));
        let scale = first_scale + second_scale;
        let (top, bottom) = (&first * ten(second_scale), &second * ten(first_scale));
        check(-&left, (-&first, first_scale));
        check(&left + &right, (&top + &bottom, scale));
        check(&left - &right, (&top - &bottom, scale));
        check(&left * &right, (&first * &second, scale));
        assert_eq!(left.cmp(&right), top.cmp(&bottom));
        let rounding = [Floor, Ceiling, TowardsZero, HalfUp, HalfEven, HalfTowardsZero][random.usize(..6)];
        let places = if random.bool() { random.u32(..24) } else { first_scale.saturating_sub(1) };
        check(
            left.round(rounding, places.into()),
            (divided(&first * ten(places), &ten(first_scale), rounding), places),
        );
        match left.divide_to(&right, places, rounding).zip(left.remainder(&right)) {
            Some((quotient, rest)) => {
                check(quotient, (divided(&top * ten(places), &bottom, rounding), places));
                check(rest, (top % bottom, scale));
            }
            None => assert!(second.is_zero()),
        }
    }
}
