//! The readers, through the public interface.

mod cfn;
mod encodings;
mod exhaustive;
mod frames;
mod globals;
mod graphs;
mod held;
mod json;
mod limits;
mod lists;
mod looks;
mod lp;
mod matrix;
mod mps;
mod names;
mod opb;
mod products;
mod qap;
mod quadratic;
mod rewritten;
mod tolerance;
mod uai;
mod wcnf;
mod wcsp;
mod wide;

use lowbound::{Bounder, ErrorKind, Format, Model, Outcome};

const INF: f64 = f64::INFINITY;

/// One small file of each format, over several lines.
const SAMPLES: [(Format, &str); 21] = [
    (
        Format::Wcsp,
        "s 3 3 4 50\n2 3 2\n-2 0 1 1 2\n0 2 7\n1 0 50\n2 2 1 0 -1\n1 1 4 1\n2 0\n2 0 2 -1 >= 1 1\n",
    ),
    (
        Format::Cfn,
        "{\"problem\": {\"name\": \"s\", \"mustbe\": \"<40.0\"},\n\"variables\": {\"é\": [\"off\", \"on\"], \"b\": 2},\n\
         \"functions\": {\n\"f\": {\"scope\": [\"b\", 0], \"costs\": \"g\"},\n\"u\": {\"scope\": [1], \"costs\": [1.5, -2]},\n\
         \"g\": {\"scope\": [\"é\", \"b\"], \"defaultcost\": 1, \"costs\": [\"on\", 0, 6.5]}}}\n",
    ),
    (Format::Uai, "MARKOV\n2\n2 2\n2\n1 1\n2 1 0\n2\n0.25 3\n4\n1 0 2e-3 7\n"),
    (Format::Lg, "MARKOV\n2\n2 2\n2\n1 1\n2 1 0\n2\n0.25 -3\n4\n1 -inf 2e-3 7\n"),
    (Format::Qpbo, "3 -3\n1 1 4\n1 3 -2.5\n3 2 6\n"),
    (Format::MaxCut, "3 2\n1 2 4\n3 2 -1.5\n"),
    (
        Format::Opb,
        "* #variable= 3 #constraint= 2\nmax: +4 x1 ~x2 -2.5 x3 ;\n+2 x1 +1 ~x3 >= 1 ;\n+1 x2 -1 x3 = 0;\n",
    ),
    (
        Format::Lp,
        "\\ small\nMinimize\n obj: 2 a - k + [ 3 a * k - k ^2 ] / 2 + 1.5\nSubject To\n r: a + 0.5 k - s = 0\n\
         Bounds\n -1 <= k <= 2\n s <= 1\nBinaries\n a\nGenerals\n k\nEnd\n",
    ),
    (Format::Qap, "2 13\n\n1 2\n3 0\n\n4 1\n2 5\n"),
    (
        Format::Wcsp,
        "g 3 3 3 9\n3 3 2\n2 0 1 -1 alldiff 1 2\n1 0 1 0\n2 2 1 -1 knapsackp 1 1 0 1 2 1 2 2 -1\n",
    ),
    (Format::Qubo, "c three\np qubo 0 3 1 2\n0 0 -1.5\n0 2 4\n1 2 -3\n"),
    (Format::Qs, "# ObjectiveOffset 2.5\n2 2\n1 1 4\n1 2 -3\n"),
    (Format::Coo, "# vartype=SPIN\n0 0 0.5\n0 7 -2\n3 7 1\n"),
    (Format::Matrix, ",a,b\na,1,-2.5\nb,0,3\n"),
    (Format::Edges, "source;target;weight\n\"é; f\";b;1,5\nb;c;2\n"),
    (Format::Edges, "a b {'weight': 2}\nb c {'weight': -1}\n"),
    (Format::MaxCut, "c a path\np edge 3 2\ne 1 2\ne 3 2\n"),
    (Format::MaxCut, "%%MatrixMarket matrix coordinate real general\n%\n3 3 3\n1 2 4\n2 1 4\n3 2 -1\n"),
    (
        Format::Mps,
        "NAME m\nROWS\n N obj\n L r\nCOLUMNS\n a obj -1 r 2\n b obj -2.5 r 3\nRHS\n rhs r 4\nBOUNDS\n BV bnd a\n \
         BV bnd b\nENDATA\n",
    ),
    (Format::Wcnf, "c three\np wcnf 3 3 9\n2 1 -2 3 0\n9 -1 2 0\n4 -3 0\n"),
    (Format::Wcnf, "2 1 -2 3 0\nh -1 2 0\n4 -3 0\n"),
];

/// The model comes back through its stored bytes, so that every test also shows that those lose nothing.
#[track_caller]
fn read(format: Format, text: impl AsRef<[u8]>) -> Model {
    let bytes = Model::read_bytes(text.as_ref(), format, None).unwrap().to_bytes().unwrap();
    let copy = Model::from_bytes(&bytes).unwrap();
    assert!(copy.to_bytes().unwrap() == bytes);
    copy
}

/// The total of every assignment, with the last variable changing fastest.
fn totals(model: &Model) -> Vec<f64> {
    exhaustive::totals(model).map(|total| total.to_f64()).collect()
}

/// Reads a file that must give one warning for each of `doubts`, which says that.
#[track_caller]
fn warned(format: Format, text: impl AsRef<[u8]>, doubts: &[&str]) -> Model {
    let model = read(format, text);
    let says = |(warning, doubt): (&String, &&str)| warning.contains(doubt);
    let fits = model.warnings().len() == doubts.len() && model.warnings().iter().zip(doubts).all(says);
    assert!(fits, "{:?} do not say {doubts:?}", model.warnings());
    model
}

/// The totals of a file that must give no warning.
#[track_caller]
fn clean(format: Format, text: impl AsRef<[u8]>) -> Vec<f64> {
    totals(&warned(format, text, &[]))
}

fn variable_names(model: &Model) -> Vec<String> {
    (0..model.variables()).map(|variable| model.variable_name(variable).unwrap().into()).collect()
}

fn value_names(model: &Model, variable: usize) -> Vec<String> {
    (0..).map_while(|value| model.value_name(variable, value).ok()).map(String::from).collect()
}

/// The proved optimum and its assignment, which is empty if none is feasible.
#[track_caller]
fn optimum(model: &Model) -> (f64, Vec<usize>) {
    let mut bounder = Bounder::new(model).unwrap();
    assert!(matches!(bounder.solve(), Ok(Outcome::Optimal | Outcome::Infeasible)));
    let (total, assignment) = bounder.best().unwrap_or((bounder.bound(), &[]));
    (total.to_f64(), assignment.to_vec())
}

#[track_caller]
fn assert_refused(format: Format, text: impl AsRef<[u8]>, kind: ErrorKind, cause: &str) {
    let error = Model::read_bytes(text.as_ref(), format, None).map(drop).expect_err(cause);
    assert!(error.to_string().contains(cause), "`{error}` does not say `{cause}`");
    assert_eq!(error.kind(), kind, "{error}");
}
