//! `clique`: at most one variable takes one of the values listed for it.

use super::parameters::Parameters;
use super::rewriter::Rewriter;
use crate::base::{Grow, Result, ensure};
use crate::formats::draft::{Draft, PAIR, Scope};
use crate::formats::maps::{Map, new_map, try_insert};
use crate::model::{Relation, Span};

/// This holds the set to about 40 MB. A clique whose pairs come later keeps its row.
const MOST_FORBIDDEN_PAIRS: usize = 1 << 21;

/// Pairs of values that a table forbids. Each value has its number among those of all variables.
pub struct ForbiddenPairs(Map<[u32; 2], ()>);

impl ForbiddenPairs {
    pub fn new() -> Self {
        Self(new_map())
    }

    /// Takes whether each entry of a table on `scope` forbids.
    pub fn note(&mut self, draft: &Draft, scope: &Scope, forbids: impl Iterator<Item = bool>) -> Result<()> {
        if scope.arity() == PAIR {
            let room = MOST_FORBIDDEN_PAIRS - self.0.len();
            for (at, _) in forbids.enumerate().filter(|entry| entry.1).take(room) {
                let pair = [(scope.variable(0), at / scope.size(1)), (scope.variable(1), at % scope.size(1))];
                try_insert(&mut self.0, Self::key(draft, pair), ())?;
            }
        }
        Ok(())
    }

    fn key(draft: &Draft, pair: [(usize, usize); 2]) -> [u32; 2] {
        let [a, b] = pair.map(|(variable, value)| (draft.builder.shape().start(variable) + value) as u32);
        [a.min(b), a.max(b)]
    }
}

pub struct Clique {
    /// Distinct and in order, each with the coefficient 1.
    terms: Vec<(usize, usize, i64)>,
    /// Whether toulbar2 relies on the tables alone.
    is_skipped: bool,
}

impl Clique {
    pub fn read<'a, P: Parameters<'a>>(from: &mut P, draft: &Draft, scope: &[usize]) -> Result<Self> {
        let most = from.field("rhs")?.index("the right side, 1")?;
        ensure!(most == 1, Unsupported, "`clique` is supported only with the right side 1, not {most}");
        let mut terms = Vec::new();
        from.field("values")?.group(|from| {
            scope.iter().try_for_each(|&variable| {
                from.list(|from| terms.try_push((variable, from.index("a value index")?, 1)))
            })
        })?;
        terms.retain(|term| term.1 < draft.builder.shape().size(term.0));
        terms.sort_unstable();
        terms.dedup();
        Ok(Self { terms, is_skipped: P::SKIPS_TRIPLES && scope.len() == 3 })
    }

    /// A row would rule out the exact methods, so there is none if the tables say the same.
    pub fn add_to(&self, rewriter: &mut Rewriter<'_>, forbidden: &ForbiddenPairs) -> Result<()> {
        let is_implied = self.terms.iter().all(|a| {
            self.terms[self.terms.partition_point(|b| b.0 <= a.0)..].iter().all(|b| {
                forbidden.0.contains_key(&ForbiddenPairs::key(rewriter.draft, [(a.0, a.1), (b.0, b.1)]))
            })
        });
        if is_implied {
            return Ok(());
        }
        ensure!(
            !self.is_skipped,
            Unsupported,
            "toulbar2 ignores a `clique` of three variables, so unshared tables must forbid all its pairs"
        );
        rewriter.draft.hold_row(self.terms.len())?;
        rewriter.add_row(&self.terms, Span::new(Relation::AtMost, 1))
    }
}
