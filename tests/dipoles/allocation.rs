//! A warm call allocates nothing.

use crate::allocator::allocations_in;
use crate::support::{dipoles, points};

#[test]
fn a_warm_call_allocates_nothing_however_long_the_batch() {
    for precision in [0.0, 1.0, 2.0] {
        // With this target the first calls already need double-double.
        let set = dipoles(
            "u g > t t~ u",
            &[("precision", precision), ("accuracy_target", 1e-14)],
        );
        let (momenta, count) = (points(&set, 100), set.len());
        let (mut real, mut accuracy, mut values) =
            (vec![0.0; 100], vec![0.0; 100], vec![0.0; 100 * count]);
        let (mut mapped, selected) = (vec![[0.0; 4]; 400 * count], vec![true; 100 * count]);
        let mut allocations = |n: usize| {
            let (momenta, real, values) =
                (&momenta[..5 * n], &mut real[..n], &mut values[..n * count]);
            allocations_in(|| {
                set.evaluate(
                    momenta,
                    None,
                    Some(real),
                    Some(values),
                    Some(&mut mapped[..4 * n * count]),
                )
                .unwrap();
                set.evaluate_selected(momenta, None, &selected[..n * count], None, Some(values))
                    .unwrap();
                set.subtracted(momenta, None, None, real, Some(&mut accuracy[..n]))
                    .unwrap();
            })
        };
        assert!(
            allocations(1) + allocations(20) > 0,
            "the counter does not count"
        );
        assert_eq!(
            [1, 20, 100].map(allocations),
            [0; 3],
            "precision {precision}"
        );
    }
}
