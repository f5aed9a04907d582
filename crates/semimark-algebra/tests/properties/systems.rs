use std::collections::BTreeSet;

use semimark_algebra::budget::{Budget, Stop};
use semimark_algebra::linear::{Singular, SparseVector, solve, solve_by_elimination};
use semimark_algebra::{Poly, RatFun};

use crate::random::*;

fn units(size: usize) -> Vec<SparseVector> {
    (0..size).map(|i| vec![(i, RatFun::one())]).collect()
}

fn vector(
    random: &mut Random,
    size: usize,
    mut entry: impl FnMut(&mut Random) -> RatFun,
) -> SparseVector {
    let places: BTreeSet<usize> = (0..random.size(1..4)).map(|_| random.size(0..size)).collect();
    places.into_iter().map(|place| (place, entry(random))).collect()
}

#[test]
fn solutions_satisfy_their_equations() {
    repeat(80, |random| {
        let (size, vars) = (random.size(1..6), random.size(1..4));
        let entry = |random: &mut Random| {
            over(
                random.terms(vars, 1, 1, 3),
                x(random.size(0..vars)) + constant(random.size(1..4) as i64),
            )
        };
        let rows: Vec<SparseVector> = (0..size).map(|_| vector(random, size, entry)).collect();
        let right = [vector(random, size, entry)];
        let solution = solve_by_elimination(&rows, &right, &units(size)).unwrap();
        for (i, row) in rows.iter().enumerate() {
            let own = right[0].iter().filter(|(j, _)| *j == i).map(|(_, w)| w.clone());
            assert_eq!(
                solution[i][0],
                row.iter().map(|(j, q)| q * &solution[*j][0]).chain(own).sum()
            );
        }
        assert_eq!(solve(&rows, &right, &units(size)), Ok(solution));
    });
}

#[test]
fn only_the_unknowns_that_matter_must_be_regular() {
    let rows = [vec![(1, ratio(1, 2))], vec![(1, ratio(1, 1))]];
    assert_eq!(solve(&rows, &units(1), &units(1)), Ok(vec![vec![RatFun::one()]]));
    assert_eq!(solve(&rows, &units(2), &units(1)), Err(Singular));
}

#[test]
fn a_zero_pivot_in_a_regular_system_is_passed() {
    let s = RatFun::from(x(0));
    let rows = [vec![(0, RatFun::one()), (1, s.clone())], vec![(0, s), (1, RatFun::one())]];
    let entry = over(-Poly::one(), x(0));
    let inverse = vec![vec![RatFun::zero(), entry.clone()], vec![entry, RatFun::zero()]];
    assert_eq!(solve_by_elimination(&rows, &units(2), &units(2)), Ok(inverse.clone()));
    assert_eq!(solve(&rows, &units(2), &units(2)), Ok(inverse));
}

#[test]
fn chains_of_cyclic_blocks_agree_with_elimination() {
    repeat(60, |random| {
        let (vars, blocks) = (random.size(0..3), random.size(1..4));
        let length = random.size(4..[12, 7, 5][vars]);
        let size = blocks * length;
        let entry = |random: &mut Random| {
            let varying = if vars == 0 { Poly::zero() } else { x(random.size(0..vars)) };
            over(constant(random.size(1..4) as i64), varying + constant(random.size(11..13) as i64))
        };
        let mut row = |i: usize| {
            let first = i - i % length;
            let places: BTreeSet<usize> =
                [first + (i + 1) % length, random.size(first..size)].into();
            places.into_iter().map(|place| (place, entry(random))).collect()
        };
        let rows: Vec<SparseVector> = (0..size).map(&mut row).collect();
        let [right, outputs] = [(); 2].map(|()| {
            (0..random.size(1..3)).map(|_| vector(random, size, entry)).collect::<Vec<_>>()
        });
        assert_eq!(solve(&rows, &right, &outputs), solve_by_elimination(&rows, &right, &outputs));
    });
}

#[test]
fn a_closed_class_is_singular_by_every_method() {
    let share = |vars: usize| over(Poly::one(), (0..vars).map(x).sum::<Poly>() + constant(2));
    for share in [0, 1, 2, 8].map(share) {
        let row =
            |i: usize| vec![((i + 1) % 5, share.clone()), ((i + 2) % 5, RatFun::one() - &share)];
        assert_eq!(
            solve(&(0..5).map(row).collect::<Vec<_>>(), &units(1), &units(1)),
            Err(Singular)
        );
    }
}

#[test]
fn chains_with_symbols_for_all_rates_agree_with_elimination() {
    repeat(40, |random| {
        let (size, vars) = (random.size(4..7), random.size(1..4));
        let rate = |random: &mut Random| x(random.size(0..vars)).scale(&random.size(1..4).into());
        let (mut rows, mut stays, mut exits) = (Vec::new(), Vec::new(), Vec::new());
        for i in 0..size {
            let [on, back, out] = [(); 3].map(|()| rate(random));
            let share = |rate: &Poly| over(rate.clone(), x(0) + &on + &back + &out);
            rows.push(vec![((i + 1) % size, share(&on)), ((i + 2) % size, share(&back))]);
            stays.push((i, share(&Poly::one())));
            exits.extend((i % 2 == 0).then(|| (i, share(&out))));
        }
        let (right, outputs) = ([stays, exits], units(random.size(1..4)));
        assert_eq!(solve(&rows, &right, &outputs), solve_by_elimination(&rows, &right, &outputs));
    });
}

#[test]
fn a_large_solve_is_the_same_on_any_number_of_threads_and_heeds_its_budget() {
    let size = 60;
    let share = |i: usize| over(constant(i as i64 + 100), x(0) + constant(3 * i as i64 + 301));
    let row = |i: usize| [1, 7, 19].map(|step| ((i + step) % size, share(i))).to_vec();
    let rows: Vec<SparseVector> = (0..size).map(row).collect();
    let work = || solve(&rows, &units(1), &units(2)).unwrap();
    let [one, three] = [1, 3].map(|threads| {
        rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap().install(work)
    });
    assert_eq!(one, three);
    let at_five = |f: &RatFun| f.substitute(&[(var(0), RatFun::from(5))].into()).unwrap();
    let constants = |row: &SparseVector| row.iter().map(|(j, q)| (*j, at_five(q))).collect();
    let constants: Vec<SparseVector> = rows.iter().map(constants).collect();
    let expected = solve_by_elimination(&constants, &units(1), &units(2)).unwrap();
    assert_eq!(one.concat().iter().map(at_five).collect::<Vec<_>>(), expected.concat());
    let mut budget = Budget::default();
    budget.cancel = Some(std::sync::Arc::new(true.into()));
    assert_eq!(budget.run(work), Err(Stop::Cancelled));
}
