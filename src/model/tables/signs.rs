//! Multiples of a table of signs. A QUBO, an Ising model or a cut has one for each pair, so they skip the general path.

use super::{Form, Header, Tables};
use crate::base::{Cost, Grow, Result};

/// A symmetric 2 x 2 table of -1, 0 and 1, as the arena holds it. No multiple of it needs rounding.
#[derive(Clone, Copy)]
pub(crate) enum Signs {
    Potts([f64; 2]),
    Whole([f64; 4]),
}

impl Signs {
    pub fn entries(&self) -> usize {
        match self {
            Self::Potts(signs) => signs.len(),
            Self::Whole(signs) => signs.len(),
        }
    }
}

impl Tables {
    /// The table as signs, if it is such a one.
    pub fn signs(&self, id: u32) -> Option<Signs> {
        let (table, is_sign) = (self.get(id), |cost| [-1, 0, 1].map(Cost::from).contains(&cost));
        let fits =
            table.shape() == (2, 2) && self.entries(id).all(is_sign) && table.get(0, 1) == table.get(1, 0);
        fits.then(|| match table.potts() {
            Some(costs) => Signs::Potts(costs.into()),
            None => Signs::Whole([0, 1, 2, 3].map(|at| table.get(at / 2, at % 2))),
        })
    }

    /// Stores what [`Tables::push`] would for the products. `weight` is finite, and not 0.
    #[inline(always)]
    pub fn push_multiple(&mut self, signs: &Signs, weight: Cost) -> Result<u32> {
        match *signs {
            Signs::Potts(signs) => self.append_multiple(signs, weight, true),
            Signs::Whole(signs) => self.append_multiple(signs, weight, false),
        }
    }

    #[inline(always)]
    fn append_multiple<const N: usize>(&mut self, signs: [f64; N], weight: Cost, potts: bool) -> Result<u32> {
        let (id, start, low) = (self.headers.len() as u32, self.floors.len(), weight.parts().1);
        self.check_room(start + N)?;
        self.headers.make_room(1)?;
        self.floors.make_room(N)?;
        // Whether a sum of two reals has a residue is as good as random, so after the first, each gets one.
        if !self.residues.is_empty() || low != 0.0 {
            self.extend_residues(start, N)?;
            // Adding 0 clears the sign of a zero.
            self.residues.extend(signs.map(|sign| sign * low + 0.0));
        }
        let (plus, minus) = (weight.floor_f64(), weight.negated().floor_f64());
        let floors = signs.map(|sign| {
            if sign > 0.0 {
                plus
            } else if sign < 0.0 {
                minus
            } else {
                0.0
            }
        });
        self.floors.extend(floors);
        let min = floors.into_iter().fold(floors[0], |min, floor| if floor < min { floor } else { min });
        let max = floors.into_iter().fold(floors[0], |max, floor| if floor > max { floor } else { max });
        self.headers.push(Header { min, max, ..Header::new(start, 2, 2, Form::of_costs(potts)) });
        self.has_potts |= potts;
        Ok(id)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// All that a reader can see of a table, with the signs of its zeros.
    fn seen(tables: &Tables, id: u32) -> String {
        let (header, exact) = (Header { start: 0, ..tables.headers[id as usize] }, tables.entries(id));
        format!(
            "{header:?} {:?} {:?}",
            &tables.floors[tables.headers[id as usize].places()],
            Vec::from_iter(exact)
        )
    }

    #[test]
    fn a_multiple_is_stored_as_its_products_would_be() {
        let weights =
            [3.into(), Cost::sum(0.1, 0.2), (-0.1).into(), Cost::sum(1e50, 1.0), (1 - (1i64 << 60)).into()];
        for number in 0..27 {
            let [first, mixed, last] = [1, 3, 9].map(|place| number / place % 3 - 1);
            let (entries, mut tables) = ([first, mixed, mixed, last], Tables::default());
            let pattern = tables.push(2, 2, &entries.map(Cost::from)).unwrap();
            let signs = tables.signs(pattern).unwrap();
            for weight in weights {
                let products =
                    entries.map(|sign| [weight.negated(), Cost::ZERO, weight][(sign + 1) as usize]);
                let (quick, plain) = (tables.push_multiple(&signs, weight), tables.push(2, 2, &products));
                assert_eq!(seen(&tables, quick.unwrap()), seen(&tables, plain.unwrap()));
            }
        }
    }

    #[test]
    fn no_other_table_counts_as_signs() {
        let (mut tables, [zero, one]) = (Tables::default(), [0, 1].map(Cost::from));
        let odd = [2.into(), Cost::FORBIDDEN, Cost::sum(1.0, 1e-30)].map(|cost| [zero, zero, zero, cost]);
        for costs in odd.into_iter().chain([[zero, one, zero, zero]]) {
            let id = tables.push(2, 2, &costs).unwrap();
            assert!(tables.signs(id).is_none(), "{costs:?}");
        }
        let wide = tables.push_potts(2, 3, zero, one).unwrap();
        assert!(tables.signs(wide).is_none());
    }
}
