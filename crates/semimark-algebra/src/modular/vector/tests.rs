//! Every instruction set of this processor against plain integer arithmetic.

use super::*;
use crate::modular::{Field, Points, fields_below};

#[test]
fn every_instruction_set_agrees_with_plain_residues() {
    let fields: Vec<Field> = fields_below(LANE_BITS).take(LANES).collect();
    let moduli = Moduli::new(std::array::from_fn(|lane| fields[lane].prime()));
    let mut points = Points::default();
    // The first residues are as large as reduced ones can be.
    let mut draw = |i: usize| {
        Lanes(std::array::from_fn(|lane| {
            let prime = fields[lane].prime();
            let magnitude = if i < 70 { prime - 1 - i as u64 } else { points.below(prime) };
            magnitude as f64 * if i % 3 == 2 { -1.0 } else { 1.0 }
        }))
    };
    let (a, b): (Vec<Lanes>, Vec<Lanes>) = (0..500).map(|i| (draw(i), draw(i))).unzip();
    let places: Vec<u32> = (0..500).collect();
    for (isa, (lane, field)) in
        Isa::available().flat_map(|isa| fields.iter().enumerate().map(move |f| (isa, f)))
    {
        let plain = |x: &Lanes| {
            assert!(x.0[lane].abs() < field.prime() as f64);
            (x.0[lane] as i64).rem_euclid(field.prime() as i64) as u64
        };
        let dot = field.dot(a.iter().map(plain).zip(b.iter().map(plain)));
        assert_eq!(plain(&isa.dot(&moduli, &a, &b)), dot);
        assert_eq!(
            plain(&isa.gather(&moduli, &a[0], &a, &places, &b)),
            field.add(dot, plain(&a[0]))
        );
        let mut results = [(); 4].map(|()| a.clone());
        isa.scale(&moduli, &mut results[0], &b[99]);
        isa.add_multiple(&moduli, &mut results[1], &b[99], &b);
        isa.multiply(&moduli, &mut results[2], &b);
        isa.add_products(&moduli, &mut results[3], &a, &b);
        for i in 0..a.len() {
            let (x, y, c) = (plain(&a[i]), plain(&b[i]), plain(&b[99]));
            let xy = field.mul(x, y);
            let expected = [field.mul(x, c), field.add(x, field.mul(c, y)), xy, field.add(x, xy)];
            assert_eq!(results.each_ref().map(|result| plain(&result[i])), expected);
            assert_eq!(plain(&isa.mul(&moduli, &a[i], &b[i])), xy);
        }
    }
}

#[test]
fn rows_combine_alike_in_every_instruction_set() {
    let rows: Vec<u32> = (0..400).map(|i| (1 << 22) - i * i).collect();
    let column = |j: usize| (0..50).map(|i| u64::from(rows[i]) * u64::from(rows[7 * i + j])).sum();
    for isa in Isa::available() {
        assert_eq!(isa.combine_rows(&rows[..50], &rows, 7), std::array::from_fn(column));
    }
}
