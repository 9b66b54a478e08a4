//! Reading a node as a quadratic function of its labels under linear rows. What is read wrongly only weakens the bound.

use crate::model::Model;
use crate::node::{Link, Node, NodeRow};

/// Figures that differ by less than this share of their size count as equal. Files seldom have more digits.
const CLOSENESS: f64 = 1e-6;
/// A first look reads this many tables.
const SAMPLED_LINKS: usize = 8;

#[derive(Clone, Copy)]
pub(super) struct Form<'a> {
    pub model: &'a Model,
    pub node: &'a Node,
}

impl Form<'_> {
    /// Whether its first tables are multiples of the product of the labels, and convex with their two variables.
    pub fn looks_convex(self) -> bool {
        self.node.links.iter().take(SAMPLED_LINKS).all(|&link| {
            self.coupling(link).is_some_and(|coupling| {
                let [first, second] = [link.first, link.second].map(|own| self.curvature(own as usize));
                first >= 0.0
                    && second >= 0.0
                    && coupling.abs() <= (1.0 + CLOSENESS) * first.sqrt() * second.sqrt()
            })
        })
    }

    /// From a variable's first live label to its last.
    pub fn width(self, variable: usize) -> f64 {
        let labels = self.node.labels(variable);
        f64::from(labels[labels.len() - 1] - labels[0])
    }

    /// What a table charges for the product of the labels. `None` if it forbids, or its middle says otherwise than its corners.
    pub fn coupling(self, link: Link) -> Option<f64> {
        let (table, rows, columns) = self.node.table(self.model, link);
        let entry = |row: u32, column: u32| table.get(row as usize, column as usize);
        let up_to = |row: u32, column: u32| {
            let twist = (entry(row, column) - entry(row, columns[0]))
                - (entry(rows[0], column) - entry(rows[0], columns[0]));
            twist / (f64::from(row - rows[0]) * f64::from(column - columns[0]))
        };
        let whole = up_to(rows[rows.len() - 1], columns[columns.len() - 1]);
        let half = up_to(rows[rows.len() / 2], columns[columns.len() / 2]);
        Some(whole).filter(|_| {
            !table.forbids() && (whole - half).abs() <= CLOSENESS * (whole.abs() + CLOSENESS * table.range())
        })
    }

    /// The second derivative of the cost in a variable's label. With two labels, a square is its root, and the whole cost of
    /// the second is taken for that square, as on the diagonal of a QUBO.
    pub fn curvature(self, variable: usize) -> f64 {
        let (model, name) = (self.model, self.node.variables[variable] as usize);
        let (unary, last) = (&model.unary[model.shape.values(name)], model.shape.size(name) - 1);
        let cost = |label: usize| {
            let beside = model.pairs.neighbours(name).iter();
            let beside =
                beside.map(|next| model.pairs.between(next.edge, (name, label), (next.variable as usize, 0)));
            unary[label].to_f64() + beside.map(|cost| cost.to_f64()).sum::<f64>()
        };
        let through = |[low, middle, high]: [usize; 3]| {
            let slope = |from: usize, to: usize| (cost(to) - cost(from)) / (to - from) as f64;
            2.0 * (slope(middle, high) - slope(low, middle)) / (high - low) as f64
        };
        let live = self.node.labels(variable);
        let (low, high) = (live[0] as usize, live[live.len() - 1] as usize);
        // Wide steps lose fewer digits, but may land on forbidden values.
        let triples = [[0, last / 2, last], [low, low.midpoint(high), high], [low.max(1) - 1, low, high]];
        let mut curvatures =
            triples.into_iter().filter(|own| own[0] < own[1] && own[1] < own[2]).map(through);
        match last {
            1 => 2.0 * (cost(1) - cost(0)),
            _ => curvatures.find(|curvature| curvature.is_finite()).unwrap_or(0.0),
        }
    }

    /// How much more the cost is with a variable at its last live label than at its first, while the others are at theirs.
    pub fn rise(self, variable: usize) -> f64 {
        let (values, labels) = (self.node.values(variable), self.node.labels(variable));
        let beside = self.node.ends(variable).iter().map(|end| {
            let (table, other) =
                (self.model.pairs.table(end.edge), self.node.labels(end.other as usize)[0] as usize);
            let entry = |label: u32| match variable < end.other as usize {
                true => table.get(label as usize, other),
                false => table.get(other, label as usize),
            };
            entry(labels[labels.len() - 1]) - entry(labels[0])
        });
        self.node.unary[values.end - 1] - self.node.unary[values.start] + beside.sum::<f64>()
    }

    /// Each variable of a row, with its coefficient at its first live label and how much that rises to its last. The rise
    /// is `None` if the coefficients are not linear in the label.
    pub fn slopes(self, row: NodeRow<'_>) -> impl Iterator<Item = (usize, f64, Option<f64>)> {
        self.node.by_variable(row.terms).map(move |(variable, terms)| {
            let (values, labels) = (self.node.values(variable), &self.node.labels);
            let at = |value: usize| {
                terms
                    .binary_search_by_key(&(value as u32), |term| term.0)
                    .map_or(0.0, |place| terms[place].1 as f64)
            };
            let (first, middle) = (at(values.start), values.start + values.len() / 2);
            let rise = at(values.end - 1) - first;
            let share = f64::from(labels[middle] - labels[values.start]) / self.width(variable);
            (
                variable,
                first,
                Some(rise).filter(|_| (at(middle) - first - share * rise).abs() <= CLOSENESS * rise.abs()),
            )
        })
    }
}
