use super::buffer::FEW;
use super::*;

#[test]
fn edits_agree_with_a_vector_and_leave_older_versions_alone() {
    let mut random = fastrand::Rng::with_seed(2);
    let (mut list, mut expected) = (List::<i64>::from(Vec::new()), Vec::new());
    let mut kept = Vec::new();
    for step in 0..3000 {
        match random.u8(..10) {
            0 => kept.push((list.clone(), expected.clone())),
            1 if expected.len() > 2 => {
                list = list.slice(1..expected.len() - 1);
                expected = expected[1..expected.len() - 1].to_vec();
            }
            2 if !expected.is_empty() => {
                let index = random.usize(..expected.len());
                list.set(index, step);
                expected[index] = step;
            }
            3 | 4 => {
                list.push_front(step);
                expected.insert(0, step);
            }
            _ => {
                list.push(step);
                expected.push(step);
            }
        }
    }
    assert!(matches!(list.buffer.storage, Storage::Persistent(_)), "a list that keeps being shared stops being copied");
    kept.push((list, expected));
    kept.iter().for_each(|(list, expected)| assert!(list.iter().eq(expected)));
}

#[test]
fn a_few_elements_need_no_allocation_of_their_own() {
    for len in 0..2 * FEW {
        let original = List::filled(len, |index, element| *element = index as i64);
        let mut edited = original.clone();
        edited.set(0, -1);
        for list in [&original, &edited] {
            assert_eq!(matches!(list.buffer.storage, Storage::Few(_)), len <= FEW);
        }
        assert!(original.iter().copied().eq(0..len as i64));
        assert!(edited.iter().copied().eq([-1].into_iter().chain(1..).take(len)));
    }
}

#[test]
fn an_unshared_list_stays_flat() {
    let mut list = List::<i64>::from(vec![0]);
    for step in 1..1000 {
        list.push(step);
        list.push_front(-step);
    }
    assert!(matches!(list.buffer.storage, Storage::Many(_)));
    assert!(list.iter().copied().eq(-999..1000));
}

#[test]
fn joining_keeps_the_order_and_leaves_other_holders_alone() {
    let mut random = fastrand::Rng::with_seed(4);
    let mut pool = vec![(List::<Sequence>::from(Vec::new()), Vec::new())];
    for step in 0..4000_i64 {
        let mut draw = || {
            let place = random.usize(..pool.len());
            let (list, expected) =
                if pool.len() > 4 && random.bool() { pool.swap_remove(place) } else { pool[place].clone() };
            let start = random.usize(..=expected.len() / 8);
            let end = (start + 300).min(expected.len() - random.usize(..=expected.len() / 8));
            (list.slice(start..end), expected[start..end].to_vec())
        };
        let ((left, mut expected), (right, more)) = (draw(), draw());
        let text = format!("element number {step}");
        let joined = left.joined(right.after(text.as_str().into()).unwrap()).unwrap();
        expected.extend([text].into_iter().chain(more));
        pool.push((joined, expected));
    }
    for (list, expected) in pool {
        assert!(list.iter().map(|element| element.as_text().unwrap().as_str()).eq(&expected));
    }
}
