//! Powers of ten on the coefficients that fit in machine integers.

const POWERS: [i128; 39] = {
    let (mut powers, mut exponent) = ([1; 39], 1);
    while exponent < powers.len() {
        powers[exponent] = powers[exponent - 1] * 10;
        exponent += 1;
    }
    powers
};

/// The greatest power of ten that an `i64` holds.
const SMALL_EXPONENT: u32 = i64::MAX.ilog10();

#[inline(always)]
pub fn power_of_ten(exponent: u32) -> Option<i128> {
    POWERS.get(exponent as usize).copied()
}

/// `value * 10^places`, if that fits.
#[inline(always)]
pub fn shift_small(value: i64, places: u32) -> Option<i64> {
    if places <= SMALL_EXPONENT { value.checked_mul(POWERS[places as usize] as i64) } else { None }
}

/// The same in 128 bits.
#[inline(always)]
pub fn shift(value: i128, places: u32) -> Option<i128> {
    match i64::try_from(value) {
        Ok(small) if places <= SMALL_EXPONENT => Some(i128::from(small) * i128::from(POWERS[places as usize] as i64)),
        _ => value.checked_mul(power_of_ten(places)?),
    }
}

/// Divides by five to the power of `places` with a multiplication, where a division of 128 bits is a slow routine.
struct Fives {
    places: u32,
    /// Modulo 2^128. It takes the multiples, and only those, to their quotients.
    inverse: u128,
    greatest_quotient: u128,
}

impl Fives {
    const fn new(places: u32) -> Self {
        const INVERSE_OF_FIVE: u128 = u128::MAX / 5 * 4 + 1;
        Self {
            places,
            inverse: INVERSE_OF_FIVE.wrapping_pow(places),
            greatest_quotient: u128::MAX / 5_u128.pow(places),
        }
    }
}

/// The same number, which is not zero, without the zeros that end its fraction.
pub fn strip_zeros(coefficient: i128, mut scale: u32) -> (i128, u32) {
    const RUNS: [Fives; 6] =
        [Fives::new(32), Fives::new(16), Fives::new(8), Fives::new(4), Fives::new(2), Fives::new(1)];
    if scale == 0 || coefficient & 1 == 1 {
        return (coefficient, scale);
    }
    let mut magnitude = coefficient.unsigned_abs();
    for run in &RUNS {
        if run.places <= scale.min(magnitude.trailing_zeros()) {
            let quotient = (magnitude >> run.places).wrapping_mul(run.inverse);
            if quotient <= run.greatest_quotient {
                (magnitude, scale) = (quotient, scale - run.places);
            }
        }
    }
    (if coefficient < 0 { (magnitude as i128).wrapping_neg() } else { magnitude as i128 }, scale)
}
