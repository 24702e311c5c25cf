//! Each program's algorithm in plain Rust.

/// The two strings of the Levenshtein workloads.
fn strings(n: i64) -> [Vec<i64>; 2] {
    [(1..=n).map(|i| 97 + (i * i * 7 + i) % 23).collect(), (1..=n).map(|i| 97 + (i * i * 5 + 3) % 19).collect()]
}

pub fn naive(n: i64) -> i64 {
    fn distance(a: &[i64], b: &[i64], i: usize, j: usize) -> i64 {
        if i == 0 || j == 0 {
            return (i + j) as i64;
        }
        let (deletion, insertion) = (distance(a, b, i - 1, j) + 1, distance(a, b, i, j - 1) + 1);
        deletion.min(insertion).min(distance(a, b, i - 1, j - 1) + i64::from(a[i - 1] != b[j - 1]))
    }
    let [a, b] = strings(n);
    distance(&a, &b, a.len(), b.len())
}

/// Each row is a new vector, whose last cell is read back.
pub fn row(n: i64) -> i64 {
    let [a, b] = strings(n);
    let last = b.iter().fold(Vec::from_iter(0..=n), |above, letter| {
        let mut row = vec![above[0] + 1];
        for (i, other) in a.iter().enumerate() {
            row.push((above[i + 1] + 1).min(row[i] + 1).min(above[i] + i64::from(letter != other)));
        }
        row
    });
    last[a.len()]
}

/// The same, with the last cell carried along.
pub fn iterate(n: i64) -> i64 {
    let [a, b] = strings(n);
    let last = a.iter().fold(Vec::from_iter(0..=n), |above, letter| {
        let mut left = above[0] + 1;
        let mut row = vec![left];
        for (j, other) in b.iter().enumerate() {
            left = (left + 1).min(above[j + 1] + 1).min(above[j] + i64::from(letter != other));
            row.push(left);
        }
        row
    });
    last[b.len()]
}

pub fn ackermann(n: i64) -> i64 {
    fn of(m: i64, k: i64) -> i64 {
        if m == 0 { k + 1 } else { of(m - 1, if k == 0 { 1 } else { of(m, k - 1) }) }
    }
    of(std::hint::black_box(3), n)
}

pub fn collatz(n: i64) -> i64 {
    let steps = |mut k: i64| {
        let mut taken = 0;
        while k != 1 {
            (k, taken) = (if k % 2 == 0 { k / 2 } else { 3 * k + 1 }, taken + 1);
        }
        taken
    };
    (1..=n).map(steps).fold(0, i64::max)
}

pub fn sieve(n: i64) -> i64 {
    let (mut candidates, mut primes) = (Vec::from_iter(2..=n), 0);
    while let Some(&prime) = candidates.first().filter(|prime| *prime * *prime <= n) {
        (candidates, primes) = (candidates.iter().copied().filter(|other| other % prime != 0).collect(), primes + 1);
    }
    primes + candidates.len() as i64
}

pub fn queens(n: i64) -> i64 {
    fn placements(columns: &[i64], n: i64) -> i64 {
        if columns.len() as i64 == n {
            return 1;
        }
        let is_safe = |column: &i64| {
            (1..).zip(columns.iter().rev()).all(|(rows, other)| other != column && (other - column).abs() != rows)
        };
        (1..=n).filter(is_safe).map(|column| placements(&[columns, &[column]].concat(), n)).sum()
    }
    placements(&[], n)
}

pub fn subsequence(n: i64) -> i64 {
    let b = Vec::from_iter((1..=n).map(|i| i * i * 5 % 19));
    let last = (1..=n).map(|i| i * i * 7 % 23).fold(vec![0; b.len() + 1], |above, item| {
        let mut row = vec![0];
        for (j, other) in b.iter().enumerate() {
            row.push(if *other == item { above[j] + 1 } else { i64::max(above[j + 1], row[j]) });
        }
        row
    });
    last[b.len()]
}

pub fn mandelbrot(n: i64) -> i64 {
    let escape = |a: f64, b: f64| {
        let (mut x, mut y, mut taken) = (0.0, 0.0, 0);
        while taken < 200 && x * x + y * y <= 4.0 {
            (x, y, taken) = (x * x - y * y + a, 2.0 * x * y + b, taken + 1);
        }
        taken
    };
    let scaled = |place: i64, width: f64| width * place as f64 / n as f64;
    (1..=n).flat_map(|y| (1..=n).map(move |x| escape(scaled(x, 3.0) - 2.0, scaled(y, 2.0) - 1.0))).sum()
}
