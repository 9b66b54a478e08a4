//! Random small files that stay clear of what toulbar2 1.1.1 is known to misread.

use std::ops::RangeInclusive;

use rand::RngExt;
use rand::rngs::Xoshiro256PlusPlus;
use rand::seq::SliceRandom;

pub struct Writer(pub Xoshiro256PlusPlus);

fn joined<T: ToString>(items: impl IntoIterator<Item = T>) -> String {
    items.into_iter().map(|item| item.to_string()).collect::<Vec<_>>().join(" ")
}

/// Every tuple on `scope`, with the last variable changing fastest.
fn tuples(sizes: &[usize], scope: &[usize]) -> Vec<String> {
    scope.iter().fold(vec![String::new()], |heads, &variable| {
        heads
            .iter()
            .flat_map(|head| (0..sizes[variable]).map(move |value| format!("{head} {value}")))
            .collect()
    })
}

impl Writer {
    fn number(&mut self, range: RangeInclusive<i32>) -> i32 {
        self.0.random_range(range)
    }

    fn chance(&mut self, share: f64) -> bool {
        self.0.random_bool(share)
    }

    /// Domain sizes, and scopes in any order and with repeats.
    fn structure(&mut self, arities: RangeInclusive<usize>) -> (Vec<usize>, Vec<Vec<usize>>) {
        let count = self.0.random_range(2..=5);
        let sizes: Vec<usize> = (0..count).map(|_| [1, 2, 2, 2, 3, 3][self.0.random_range(0..6)]).collect();
        // toulbar2 crashes on a larger function with a variable of one value, or miscounts its costs.
        let most = if sizes.contains(&1) { 2 } else { *arities.end() };
        let scopes = (0..self.number(1..=8)).map(|_| {
            let mut scope: Vec<usize> = (0..count).collect();
            scope.shuffle(&mut self.0);
            scope.truncate([0, 1, 2, 2, 2, 3, 4][self.0.random_range(0..7)].clamp(*arities.start(), most));
            scope
        });
        (sizes, scopes.collect())
    }

    /// About half of the tuples, each followed by a cost.
    fn listed(&mut self, mut all: Vec<String>, cost: impl Fn(&mut Self) -> String) -> Vec<String> {
        all.retain(|_| self.chance(0.5));
        all.iter().map(|tuple| format!("{tuple} {}", cost(self))).collect()
    }

    pub fn wcsp(&mut self) -> String {
        let ((sizes, scopes), top) = (self.structure(0..=4), self.number(10..=60));
        let cost = |this: &mut Self| if this.chance(0.1) { top } else { this.number(0..=9) }.to_string();
        let mut text = format!("m {} 3 {} {top}\n{}\n", sizes.len(), scopes.len(), joined(&sizes));
        let mut shared = Vec::new();
        for scope in &scopes {
            let shape: Vec<usize> = scope.iter().map(|&variable| sizes[variable]).collect();
            let (arity, variables) = (scope.len(), joined(scope));
            text += &match shared.iter().position(|other| *other == shape) {
                Some(table) if self.chance(0.7) => format!("{arity} {variables} 0 -{}\n", table + 1),
                _ => {
                    let sign = if arity > 0 && self.chance(0.5) { "-" } else { "" };
                    shared.extend((sign == "-").then_some(shape));
                    let listed = self.listed(tuples(&sizes, scope), cost);
                    format!("{sign}{arity} {variables} {} {} {}\n", cost(self), listed.len(), joined(&listed))
                }
            };
        }
        text
    }

    /// A wcsp file of formulas. Its domains are not intervals, on which toulbar2 can crash.
    pub fn formulas(&mut self) -> String {
        let (sizes, scopes) = self.structure(2..=2);
        let domains = joined(sizes.iter().map(|size| size + 1));
        let mut text = format!("m {} 4 {} 40\n{domains}\n", sizes.len(), scopes.len());
        for scope in &scopes {
            let durations = format!("{} {}", self.number(1..=2), self.number(1..=2));
            let (skipped, penalty) =
                (joined(scope.iter().map(|&variable| sizes[variable])), self.number(1..=9));
            let formula = match [">=", ">", "<=", "<", "=", "disj", "sdisj"][self.0.random_range(0..7)] {
                "disj" => format!("disj {durations} {penalty}"),
                "sdisj" => format!("sdisj {durations} {skipped} {penalty} {}", self.number(1..=9)),
                comparison => format!("{comparison} {} {}", self.number(-2..=2), self.number(0..=5)),
            };
            text += &format!("2 {} -1 {formula}\n", joined(scope));
        }
        text
    }

    /// Clauses of one to four literals. The soft ones cannot add up to the top, which toulbar2 would forbid.
    pub fn wcnf(&mut self) -> String {
        let mut text = "p wcnf 5 12 200\n".to_owned();
        for _ in 0..12 {
            let weight = if self.number(0..=3) == 0 { 200 } else { self.number(1..=9) };
            let (first, length) = (self.number(0..=4), self.number(1..=4));
            let literals = (first..first + length).map(|at| (at % 5 + 1) * (2 * self.number(0..=1) - 1));
            text += &format!("{weight} {} 0\n", joined(literals));
        }
        text
    }

    /// The unary costs of variables with `size` values, and scopes of two or more in any order.
    fn global_structure(&mut self, size: usize) -> (Vec<Vec<i32>>, Vec<Vec<usize>>) {
        let costs = (0..4).map(|_| (0..size).map(|_| self.number(0..=9)).collect()).collect();
        let scopes = (0..self.number(1..=2)).map(|_| {
            let mut scope: Vec<usize> = (0..4).collect();
            scope.shuffle(&mut self.0);
            scope.split_off(self.0.random_range(0..=2))
        });
        (costs, scopes.collect())
    }

    /// A keyword, and the tag and the text of each parameter. toulbar2 1.1.1 has knapsacks only on two values.
    fn global(&mut self, size: usize, arity: usize) -> (&'static str, [(&'static str, String); 2]) {
        if size == 2 {
            let weights = joined((0..arity).map(|_| self.number(-4..=6)));
            return (
                "knapsack",
                [("capacity", self.number(-2..=4).to_string()), ("weights", format!("[{weights}]"))],
            );
        }
        let (keyword, metric) =
            [("salldiff", "var"), ("salldiff", "dec"), ("salldiffdp", "var")][self.0.random_range(0..3)];
        (keyword, [("metric", metric.into()), ("cost", "40".into())])
    }

    pub fn wcsp_globals(&mut self) -> String {
        let size = self.0.random_range(2..=4);
        let (costs, scopes) = self.global_structure(size);
        let mut text = format!("m 4 {size} {} 40\n{}\n", 4 + scopes.len(), joined([size; 4]));
        for (variable, row) in costs.iter().enumerate() {
            let listed = joined(row.iter().enumerate().map(|(value, cost)| format!("{value} {cost}")));
            text += &format!("1 {variable} 0 {size} {listed}\n");
        }
        for scope in &scopes {
            let (keyword, parameters) = self.global(size, scope.len());
            let parameters = joined(parameters.map(|parameter| parameter.1)).replace(['[', ']'], "");
            text += &format!("{} {} -1 {keyword} {parameters}\n", scope.len(), joined(scope));
        }
        text
    }

    pub fn cfn_globals(&mut self) -> String {
        let size = self.0.random_range(2..=4);
        let (costs, scopes) = self.global_structure(size);
        let mut text = format!(
            "{{problem: {{name: m, mustbe: <40}}\nvariables: [{}]\nfunctions: {{\n",
            joined([size; 4])
        );
        for (variable, row) in costs.iter().enumerate() {
            text += &format!("u{variable}: {{scope: [{variable}] costs: [{}]}}\n", joined(row));
        }
        for scope in &scopes {
            let (keyword, parameters) = self.global(size, scope.len());
            let parameters = joined(parameters.map(|(tag, text)| format!("{tag}: {text}")));
            text += &format!("g: {{scope: [{}] type: {keyword} params: {{{parameters}}}}}\n", joined(scope));
        }
        text + "}}\n"
    }

    pub fn cfn(&mut self) -> String {
        let (sizes, scopes) = self.structure(0..=4);
        let cost = |this: &mut Self| format!("{:.2}", f64::from(this.number(-900..=900)) / 100.0);
        let bound = ["<90.00", "<-3.00", ">-90.00", ">3.00"][self.0.random_range(0..4)];
        let variables = sizes.iter().enumerate().map(|(variable, &size)| match self.chance(0.5) {
            true => format!("n{variable}: {size}"),
            false => format!("n{variable}: [{}]", joined(&["p", "q", "r"][..size])),
        });
        let mut text = format!(
            "{{problem: {{name: m, mustbe: {bound}}}\nvariables: {{{}}}\nfunctions: {{\n",
            joined(variables)
        );
        for (index, scope) in scopes.iter().enumerate() {
            let names = joined(
                scope.iter().map(|variable| format!("{}{variable}", if self.chance(0.5) { "n" } else { "" })),
            );
            let all = tuples(&sizes, scope);
            // toulbar2 miscounts the least entry of a dense table on four variables.
            let body = match self.chance(0.5) && scope.len() < 4 {
                true => format!("costs: [{}]", joined(all.iter().map(|_| cost(self)))),
                false => format!("defaultcost: {} costs: [{}]", cost(self), joined(self.listed(all, cost))),
            };
            if scope.len() == 2 && sizes[scope[0]] == sizes[scope[1]] && self.chance(0.5) {
                text += &format!("g{index}: {{scope: [{} {}] costs: f{index}}}\n", scope[1], scope[0]);
            }
            text += &format!("f{index}: {{scope: [{names}] {body}}}\n");
        }
        text + "}}\n"
    }

    fn markov(&mut self, entry: impl Fn(&mut Self) -> f64) -> String {
        let (sizes, mut scopes) = self.structure(1..=4);
        // toulbar2 misreads a pair that comes in both orders, also within a larger function, so each pair gets one.
        let is_pairwise = scopes.iter().all(|scope| scope.len() < 3);
        let reverses_all = self.chance(0.5);
        for scope in &mut scopes {
            scope.sort_unstable();
            if (is_pairwise && scope.iter().sum::<usize>() % 2 == 1) || (!is_pairwise && reverses_all) {
                scope.reverse();
            }
        }
        let mut text = format!("MARKOV\n{}\n{}\n{}\n", sizes.len(), joined(&sizes), scopes.len());
        text.extend(scopes.iter().map(|scope| format!("{} {}\n", scope.len(), joined(scope))));
        for scope in &scopes {
            let count = tuples(&sizes, scope).len();
            text += &format!("{count}\n{}\n", joined((0..count).map(|_| format!("{:e}", entry(self)))));
        }
        text
    }

    pub fn uai(&mut self) -> String {
        self.markov(|this| f64::from(this.number(-30..=300).max(0)) / 100.0)
    }

    pub fn lg(&mut self) -> String {
        self.markov(|this| f64::from(this.number(-300..=300)) / 100.0)
    }

    /// The number of variables, and the lines. Weights are whole, since toulbar2 prunes as if they were.
    pub fn terms(&mut self) -> (i32, Vec<[i32; 3]>) {
        let count = self.number(2..=6);
        let lines =
            (0..self.number(1..=12)).map(|_| [1..=count, 1..=count, -9..=9].map(|range| self.number(range)));
        (count, lines.collect())
    }

    pub fn qpbo(&mut self) -> String {
        let ((count, lines), signs) = (self.terms(), [(); 2].map(|()| if self.chance(0.5) { -1 } else { 1 }));
        quadratic(signs[0] * count, signs[1], &lines)
    }
}

pub fn quadratic(variables: i32, sign: i32, lines: &[[i32; 3]]) -> String {
    let body: String = lines.iter().map(|line| joined(line) + "\n").collect();
    format!("{variables} {}\n{body}", sign * lines.len() as i32)
}
