//! The families `gcc`, `among`, `same` and `regular`, and `clique`, against their definitions.

use lowbound::ErrorKind::{Limit, Parse, Unsupported};
use lowbound::Format::{Cfn, Wcsp};
use lowbound::{Bounder, Model};
use rand::rngs::Xoshiro256PlusPlus as Random;
use rand::{RngExt, SeedableRng};

use crate::{INF, assert_refused, clean, read, totals, warned};

const TOP: usize = 40;
const KINDS: [&str; 26] = [
    "gcc",
    "sgcc var",
    "sgcc dec",
    "sgcc wdec",
    "sgccdp var",
    "sgcckp hard",
    "wgcc hard",
    "wgcc lin",
    "wgcc quad",
    "samong var",
    "samongdp var",
    "wamong hard",
    "wamong lin",
    "wamong quad",
    "ssame",
    "wsame hard",
    "wsame lin",
    "wsame quad",
    "wsamegcc hard",
    "wsamegcc lin",
    "wsamegcc quad",
    "sregular var",
    "sregular edit",
    "sregulardp var",
    "wregular",
    "clique",
];

/// The cost of the values that the scope takes.
type Definition = Box<dyn Fn(&[usize]) -> f64>;

/// The parameters of one function, in both formats.
#[derive(Default)]
struct Text {
    wcsp: String,
    cfn: String,
}

fn spaced(numbers: &[usize]) -> String {
    numbers.iter().map(|number| format!("{number} ")).collect()
}

impl Text {
    fn field(&mut self, tag: &str, value: impl std::fmt::Display) {
        self.wcsp += &format!("{value} ");
        self.cfn += &format!("{tag} {value} ");
    }

    fn list(&mut self, tag: &str, items: &[usize]) {
        self.wcsp += &format!("{} {}", items.len(), spaced(items));
        self.cfn += &format!("{tag} [{}] ", spaced(items));
    }

    fn tuples(&mut self, tag: &str, tuples: &[Vec<usize>]) {
        self.wcsp += &format!("{} {}", tuples.len(), spaced(&tuples.concat()));
        let inside: String = tuples.iter().map(|tuple| format!("[{}]", spaced(tuple))).collect();
        self.cfn += &format!("{tag} [{inside}] ");
    }
}

fn times(values: &[usize], value: usize) -> usize {
    values.iter().filter(|&&taken| taken == value).count()
}

fn outside(count: usize, low: usize, high: usize) -> usize {
    low.saturating_sub(count) + count.saturating_sub(high)
}

fn charge(metric: &str, gap: usize) -> usize {
    match metric {
        "hard" => gap.min(1),
        "quad" => gap * gap,
        _ => gap,
    }
}

/// The fewest of the `values` to change, each to one below `widest`, so that all `bounds` hold.
fn changes(values: &[usize], widest: usize, bounds: &[Vec<usize>]) -> f64 {
    let choices = values.len() + 1;
    let distances = (0..choices.pow(widest as u32)).filter_map(|code| {
        let wanted = |value: usize| code / choices.pow(value as u32) % choices;
        let fits = (0..widest).map(wanted).sum::<usize>() == values.len()
            && bounds.iter().all(|bound| outside(wanted(bound[0]), bound[1], bound[2]) == 0);
        fits.then(|| {
            (0..widest).map(|value| times(values, value).saturating_sub(wanted(value))).sum::<usize>()
        })
    });
    distances.min().map_or(INF, |least| least as f64)
}

fn gcc(
    random: &mut Random,
    text: &mut Text,
    kind: [&'static str; 2],
    widest: usize,
    price: usize,
) -> Definition {
    let (is_full, slack, mut bounds) = (random.random_bool(0.5), random.random_range(1..4), Vec::new());
    for value in 0..widest {
        let low = random.random_range(0..=slack.min(2));
        let mut bound = vec![value, low, low.max(random.random_range(0..=slack))];
        if kind[1] == "wdec" {
            bound.extend([0; 2].map(|_| [0, 1, 3, TOP][random.random_range(0..4)]));
        }
        bounds.extend((is_full || random.random()).then_some(bound));
    }
    text.tuples("bounds", &bounds);
    Box::new(move |values| {
        let cost = |values: &[usize], bound: &Vec<usize>| match (times(values, bound[0]), &bound[1..]) {
            (count, &[low, high, under, over]) => {
                outside(count, low, high) * if count < low { under } else { over }
            }
            (count, _) => price * charge(kind[1], outside(count, bound[1], bound[2])),
        };
        let sum = |values: &[usize]| bounds.iter().map(|bound| cost(values, bound)).sum::<usize>() as f64;
        match kind {
            ["sgcc", "var"] => price as f64 * changes(values, widest, &bounds),
            ["wsamegcc", _] => {
                values.chunks(values.len() / 2).map(sum).sum::<f64>() + same(values, kind[1], price)
            }
            _ => sum(values),
        }
    })
}

fn same(values: &[usize], metric: &str, price: usize) -> f64 {
    let (first, second) = values.split_at(values.len() / 2);
    let gaps =
        (0..=*values.iter().max().unwrap()).map(|value| times(first, value).abs_diff(times(second, value)));
    (price * gaps.map(|gap| charge(metric, gap)).sum::<usize>()) as f64
}

fn among(random: &mut Random, text: &mut Text, kind: [&'static str; 2], price: usize) -> Definition {
    let counted: Vec<usize> = (0..random.random_range(0..4)).map(|_| random.random_range(0..5)).collect();
    let low = random.random_range(0..4);
    let high = low + random.random_range(0..3);
    if kind[0] == "wamong" {
        text.list("values", &counted);
    }
    text.field("min", low);
    text.field("max", high);
    if kind[0] != "wamong" {
        text.list("values", &counted);
    }
    Box::new(move |values| {
        let count = values.iter().filter(|value| counted.contains(value)).count();
        (price * charge(kind[1], outside(count, low, high))) as f64
    })
}

/// Tries every sequence of states.
fn cheapest(state: usize, word: &[usize], [ends, transitions]: [&[Vec<usize>]; 2], price: f64) -> f64 {
    let Some((&letter, rest)) = word.split_first() else {
        return ends.iter().find(|end| end[0] == state).map_or(INF, |end| end[1] as f64);
    };
    let step = |next: usize| {
        let links = transitions.iter().filter(|link| (link[0], link[2]) == (state, next));
        let cost =
            links.map(|link| if link[1] == letter { link[3] as f64 } else { price }).fold(INF, f64::min);
        if cost < INF { cost + cheapest(next, rest, [ends, transitions], price) } else { INF }
    };
    (0..3).map(step).fold(INF, f64::min)
}

fn regular(random: &mut Random, text: &mut Text, price: Option<usize>) -> Definition {
    let mut draw = |keys: Vec<Vec<usize>>| {
        let mut kept = Vec::new();
        for (at, mut key) in keys.into_iter().enumerate() {
            key.push(if price.is_some() { 0 } else { random.random_range(0..4) });
            kept.extend((at == 0 || random.random_bool(0.4)).then_some(key));
        }
        kept
    };
    let [starts, ends] = [0; 2].map(|_| draw((0..3).map(|state| vec![state]).collect()));
    let transitions = draw((0..36).map(|at| vec![at / 12, at / 3 % 4, at % 3]).collect());
    text.field("nb_states", 3);
    for (tag, list) in [("starts", &starts), ("ends", &ends), ("transitions", &transitions)] {
        let costless: Vec<_> = list.iter().map(|item| item[..item.len() - 1].to_vec()).collect();
        match price {
            None => text.tuples(tag, list),
            Some(_) if tag == "transitions" => text.tuples(tag, &costless),
            Some(_) => text.list(tag, &costless.concat()),
        }
    }
    let price = price.map_or(INF, |price| price as f64);
    Box::new(move |word| {
        let costs = starts
            .iter()
            .map(|start| start[1] as f64 + cheapest(start[0], word, [&ends, &transitions], price));
        costs.fold(INF, f64::min)
    })
}

/// A file in each format that has the function. The scope is the variables in reverse.
fn draw(random: &mut Random, kind: &'static str, sizes: &[usize], is_hard: bool) -> (Vec<Model>, Definition) {
    let (keyword, metric) = kind.split_once(' ').unwrap_or((kind, ""));
    let is_hard = is_hard || matches!(kind, "gcc" | "sgcckp hard" | "sregular edit");
    let price = if is_hard { TOP } else { random.random_range(1..5) };
    let (scope, mut text): (Vec<usize>, _) = ((0..sizes.len()).rev().collect(), Text::default());
    if !metric.is_empty() {
        text.field("metric", metric);
    }
    if !metric.is_empty() || keyword == "ssame" {
        text.field("cost", price);
    }
    let definition: Definition = match keyword {
        "samong" | "samongdp" | "wamong" => among(random, &mut text, [keyword, metric], price),
        "sregular" | "sregulardp" => regular(random, &mut text, Some(price)),
        "wregular" => regular(random, &mut text, None),
        "wsame" => Box::new(move |values| same(values, metric, price)),
        "ssame" => {
            let (even, odd): (Vec<usize>, Vec<usize>) = scope.iter().partition(|&variable| variable % 2 == 0);
            text.wcsp += &format!("{0} {0} {1}{2}", odd.len(), spaced(&even), spaced(&odd));
            text.cfn += &format!("vars1 [{}] vars2 [{}]", spaced(&even), spaced(&odd));
            Box::new(move |values| {
                let halves = values.iter().step_by(2).chain(values[1..].iter().step_by(2));
                same(&halves.copied().collect::<Vec<_>>(), "lin", price) / 2.0
            })
        }
        "clique" => {
            let lists: Vec<_> = scope.iter().map(|_| [0; 2].map(|_| random.random_range(0..5))).collect();
            text.field("rhs", 1);
            text.wcsp.extend(lists.iter().map(|list| format!("2 {}", spaced(list))));
            let inside: String = lists.iter().map(|list| format!("[{}]", spaced(list))).collect();
            text.cfn += &format!("values [{inside}]");
            Box::new(move |values| {
                if lists.iter().zip(values).filter(|(list, value)| list.contains(value)).count() > 1 {
                    INF
                } else {
                    0.0
                }
            })
        }
        _ => gcc(random, &mut text, [keyword, metric], *sizes.iter().max().unwrap(), price),
    };
    let (count, sizes, scope) = (sizes.len(), spaced(sizes), spaced(&scope));
    let wcsp = format!("m {count} 9 1 {TOP}\n{sizes}\n{count} {scope}-1 {keyword} {}\n", text.wcsp);
    let cfn = format!(
        "{{problem {{name m mustbe <{TOP}}} variables [{sizes}] functions {{f {{scope [{scope}] type {keyword} params {{{}}}}}}}}}",
        text.cfn
    );
    let files = [(Wcsp, wcsp), (Cfn, cfn)].into_iter().take(if keyword == "sregulardp" { 1 } else { 2 });
    let total = move |assignment: &[usize]| {
        let cost = definition(&assignment.iter().rev().copied().collect::<Vec<_>>());
        if cost < TOP as f64 { cost } else { INF }
    };
    (files.map(|(format, text)| read(format, text)).collect(), Box::new(total))
}

/// The least total over the variables that follow those of `assignment`.
fn least_total(bounder: &mut Bounder, assignment: &[usize]) -> f64 {
    bounder.push().unwrap();
    assignment.iter().enumerate().for_each(|(variable, &value)| bounder.fix(variable, value).unwrap());
    bounder.solve().unwrap();
    let total = bounder.bound().to_f64();
    bounder.pop().unwrap();
    total
}

#[test]
fn rows_and_tables_cost_what_is_defined() {
    let mut random = Random::seed_from_u64(1);
    for (round, kind) in (0..16).flat_map(|round| KINDS.map(|kind| (round, kind))) {
        let sizes: Vec<usize> = (0..[2, 4, 4][round % 3]).map(|_| random.random_range(1..=3)).collect();
        let (models, definition) = draw(&mut random, kind, &sizes, round % 2 == 0);
        let expected: Vec<f64> = (0..sizes.iter().product())
            .map(|mut rest: usize| {
                let mut assignment = sizes.clone();
                for value in assignment.iter_mut().rev() {
                    (*value, rest) = (rest % *value, rest / *value);
                }
                definition(&assignment)
            })
            .collect();
        for model in models {
            assert_eq!(totals(&model), expected, "{kind} in round {round}");
            assert!(model.warnings().is_empty());
        }
    }
}

#[test]
fn extra_variables_keep_each_total_as_their_least() {
    let (mut random, sizes, mut chained) = (Random::seed_from_u64(2), [3, 4, 3, 3, 4, 3], 0);
    for kind in KINDS.into_iter().chain(["sgcc var", "sgcc wdec"]).cycle().take(3 * KINDS.len()) {
        let (models, definition) = draw(&mut random, kind, &sizes, false);
        for model in models {
            let has_extras = model.variables() > sizes.len();
            assert_eq!(
                model.warnings().iter().any(|warning| warning.contains("from number 6 on")),
                has_extras
            );
            chained += usize::from(has_extras);
            for _ in 0..4 {
                let assignment = sizes.map(|size| random.random_range(0..size));
                let total = least_total(&mut Bounder::new(&model).unwrap(), &assignment);
                assert_eq!(total, definition(&assignment), "{kind} at {assignment:?}");
            }
        }
    }
    assert!(chained > 3 * KINDS.len());
}

#[test]
fn a_gcc_of_single_values_is_an_all_different() {
    for (bounds, rows) in [("0 1 1 1 1 1 2 1 1", 0), ("0 0 1 1 0 0 2 0 1", 1)] {
        let model = read(Wcsp, format!("m 3 3 1 9\n3 3 3\n3 0 1 2 -1 gcc 3 {bounds} 0"));
        assert_eq!(model.summary().unwrap().rows, rows);
    }
}

#[test]
fn a_clique_is_a_row_unless_tables_forbid_its_pairs() {
    for (last, rows) in [(9, 0), (8, 1)] {
        let cfn = format!("[[m <9] [2 2] [[[0 1] clique [1 [[1] [0]]]] [[1 0] [0 {last} 0 0]]]]");
        let wcsp = format!("m 2 2 2 9\n2 2\n2 0 1 -1 clique 1 1 1 1 0\n2 1 0 0 1\n0 1 {last}");
        for model in [read(Cfn, cfn), read(Wcsp, wcsp)] {
            assert_eq!((model.summary().unwrap().rows, totals(&model)), (rows, vec![0.0, 0.0, INF, 0.0]));
        }
    }
}

#[test]
fn a_reward_of_an_automaton_pays_for_other_costs() {
    let functions =
        "[[0 1] wregular [1 [[0 0]] [[0 -0.5]] [[0 0 0 -2] [0 1 0 0]]]] [[0 1] wamong [hard 10 [0] 0 1]]";
    assert_eq!(clean(Cfn, format!("[[m <9.0] [2 2] [{functions}]]")), [5.5, -2.5, -2.5, -0.5]);
    let json = r#"{"problem": {"mustbe": ">-9"}, "variables": [2], "functions": [{"scope": [0], "type": "samong",
        "params": {"values": [1], "max": 1, "min": 1, "cost": -3, "metric": "var"}}]}"#;
    assert_eq!(clean(Cfn, json), [-3.0, 0.0]);
}

#[test]
fn extra_variables_outlast_a_change_to_a_cfn_model_with_large_entries() {
    let text = "[[m <9] [2 40 40] [[[0] [0 50]] [[0 1 2] wamong [lin 2 [1] 4 4]] [[1 2] gcc [[[1 0 1]]]]]]";
    let mut bounder = Bounder::new(&warned(Cfn, text, &["4 extra variables, from number 3 on"])).unwrap();
    bounder.set_unary(0, &[0, 1]).unwrap();
    assert_eq!(least_total(&mut bounder, &[]), 5.0);
}

#[test]
fn a_state_past_the_last_carries_into_the_value() {
    let text = |value| format!("m 1 3 1 9\n3\n1 0 -1 wregular 2 1 0 0 1 1 0 1 0 {value} 3 4");
    assert_eq!(totals(&warned(Wcsp, text(1), &["a state past the last"])), [INF, INF, 4.0]);
    assert_refused(Wcsp, text(2), Parse, "state 3 is out of range");
}

#[test]
fn faults_and_doubtful_cases_are_refused_by_line() {
    for (function, kind, cause) in [
        ("3 0 1 2 -1 gcc 1 0 0 1 1 0 5", Unsupported, "delta costs"),
        ("3 0 1 2 -1 sgcc odd 1 0", Unsupported, "the metric `odd`"),
        ("3 0 1 2 -1 sgcckp hard 8 1 0 0 1", Unsupported, "line 3: function 1 of 2: its cost is too low"),
        ("1 0 -1 sregular edit 8 1 1 0 1 0 0", Unsupported, "line 3: function 1 of 2: its cost is too low"),
        ("1 0 -1 wregular 1 0 1 0 0 0", Unsupported, "no initial state"),
        ("1 0 -1 sgcc dec 1 1 99 1 1", Unsupported, "no variable has it"),
        ("3 0 1 2 -1 ssame 1 1 2 0 1 2", Unsupported, "the same length"),
        ("2 0 1 -1 ssame 1 1 1 0 2", Unsupported, "make up its scope"),
        ("2 0 1 -1 clique 2 1 0 1 0", Unsupported, "the right side 1"),
        ("3 0 1 2 -1 clique 1 1 0 1 0 1 0", Unsupported, "a `clique` of three variables"),
        ("3 0 1 2 -1 wsum hard 1 == 1", Unsupported, "`wsum` is not supported"),
        ("3 0 1 2 -1 wsame lin 1", Parse, "two halves"),
        ("1 0 -1 wgcc lin 1 2 0 0 1 0 0 1", Parse, "value 0 has bounds twice"),
        ("1 0 -1 samong var 1 2 1 0", Parse, "above the upper bound"),
        ("1 0 -1 sregular var 1 2 1 2", Parse, "state 2 is out of range"),
        ("1 0 -1 wregular 1 2 0 1 0 2 0 0", Parse, "two costs"),
        ("1 0 -1 wamong lin 1 99999999999999", Parse, "a value index"),
        ("1 0 -1 wamong quad 1 0 0 99999999999", Limit, "passes the limit"),
        ("1 0 -1 wregular 99999999999", Limit, "states pass the limit"),
    ] {
        assert_refused(Wcsp, format!("m 3 99 2 9\n99 99 99\n{function}\n0 1 0\n"), kind, cause);
    }
    let names_extra = "m 2 99 2 9\n99 99\n2 0 1 -1 wamong lin 1 1 0 1 1\n1 2 0 0";
    assert_refused(Wcsp, names_extra, Parse, "variable 2 is out of range");
    assert_refused(Wcsp, "m 2 9 1 9\n99999 99999\n2 0 1 -1 wsame lin 1", Limit, "for a file of this size");
    for (function, cause) in [
        ("sregulardp [var 1 1 [0] [0] []]", "use `sregular`"),
        ("wsame [lin -1]", "a reward"),
        ("gcc [[] []]", "`gcc` needs the same names"),
    ] {
        assert_refused(Cfn, format!("[[m <9] [[p q] [q p]] [[[0 1] {function}]]]"), Unsupported, cause);
    }
    assert_refused(Cfn, "[[m <9] [2 2] [[[0 1] gcc [[] [[0 5]]]]]]", Unsupported, "delta costs");
}
