use super::*;

type Law = fn(f64) -> f64;

fn points(sizes: &[f64], law: Law) -> Vec<Point> {
    sizes.iter().map(|&size| (size, law(size))).collect()
}

fn fitted(sizes: &[f64], law: Law) -> Option<String> {
    Growth::of_counts(&points(sizes, law)).map(|growth| growth.to_string())
}

#[test]
fn tells_the_laws_apart() {
    assert_eq!(fitted(&[3.0, 5.0, 7.0], |n| 7.0 * 3_f64.powf(n)).unwrap(), "exponential, 3.00^n");
    assert_eq!(fitted(&[3.0, 5.0, 7.0], |n| n.powi(3)).unwrap(), "polynomial, n^3.00");
    assert_eq!(fitted(&[0.0, 5.0, 500.0, 1e3, 2e3], |n| n * n + n + 2.0).unwrap(), "polynomial, n^2.00");
    assert_eq!(fitted(&[3.0, 5.0, 7.0], |_| 4.0).unwrap(), "constant");
    assert_eq!(fitted(&[5.0, 7.0, 8.0, 9.0], |n| (1..=n as u32).map(f64::from).product()).unwrap(), "factorial");
}

#[test]
fn names_the_order_on_near_and_on_far_sizes() {
    let laws: [(Law, Order); 9] = [
        (|n| n.log2().floor() + 2.0, Order::Logarithmic),
        (f64::sqrt, Order::Polynomial),
        (|n| 2.0 * n - 1.0, Order::Linear),
        (|n| n + 100.0, Order::Linear),
        (|n| n * n.log2(), Order::Linearithmic),
        (|n| n * n.log2() + 3.0 * n - 1.0, Order::Linearithmic),
        (|n| n.powf(1.585), Order::Polynomial),
        (|n| n * (n + 1.0) / 2.0, Order::Quadratic),
        (|n| n.powi(3) + n, Order::Cubic),
    ];
    for sizes in [&[8.0, 16.0, 32.0, 64.0, 128.0][..], &[1e2, 1e3, 2e3, 5e3, 1e4, 2e4, 5e4, 1e5, 2e5, 5e5, 1e6]] {
        let orders = laws.map(|(law, _)| Growth::of_counts(&points(sizes, law)).unwrap().order);
        assert_eq!(orders, laws.map(|(_, order)| order), "{sizes:?}");
    }
}

#[test]
fn counts_that_rise_in_steps_keep_their_degree() {
    fn calls(n: f64, branches: f64, share: f64) -> f64 {
        if n <= 2.0 { 1.0 } else { 1.0 + branches * calls((n * share).ceil(), branches, share) }
    }
    // Karatsuba's multiplication, stooge sort, and a sum by halves.
    let laws: [(Law, f64); 3] =
        [(|n| calls(n, 3.0, 0.5), 1.585), (|n| calls(n, 3.0, 2.0 / 3.0), 2.71), (|n| calls(n, 2.0, 0.5), 1.0)];
    let round = [1.0, 2.0, 3.0, 5.0, 10.0, 20.0, 50.0, 100.0, 200.0, 500.0, 1e3, 2e3, 5e3, 1e4, 2e4];
    let even = [100.0, 200.0, 300.0, 400.0, 500.0, 600.0];
    for sizes in (9..=round.len()).map(|count| &round[..count]).chain([&round[4..9], &round[4..11], &even]) {
        for (law, degree) in laws {
            let growth = Growth::of_counts(&points(sizes, law)).unwrap();
            assert!((growth.degree - degree).abs() < 0.3, "{growth:?} for {degree} on {sizes:?}");
            assert!(degree == 1.0 || growth.order == Order::Polynomial, "{growth:?} for {degree} on {sizes:?}");
        }
        let halving = Growth::of_counts(&points(sizes, |n| calls(n, 1.0, 0.5))).unwrap();
        assert_eq!(halving.order, Order::Logarithmic, "{sizes:?}");
    }
    assert_eq!(fitted(&[10.0, 100.0, 1e3, 1e4], |n| n.log2().floor() + 2.0).unwrap(), "logarithmic");
}

#[test]
fn times_are_fitted_above_their_overhead() {
    let sizes = [1.0, 2.0, 5.0, 10.0, 20.0, 50.0, 100.0, 200.0, 500.0, 1e3];
    let order = |law| Growth::of_times(&points(&sizes, law)).unwrap().order;
    assert_eq!([order(|n| 3e3 + n * n), order(|n| 5.0 + n % 3.0 / 4.0)], [Order::Quadratic, Order::Constant]);
}

#[test]
fn needs_three_sizes_that_lie_apart() {
    for sizes in [&[][..], &[3.0, 9.0], &[3.0, 3.0, 9.0, 9.0], &[100.0, 101.0, 102.0]] {
        assert_eq!(fitted(sizes, |n| n * n), None);
    }
}
