//! The model handle: its life, reading it from a file, and asking about it.

use std::ffi::CStr;
use std::mem::MaybeUninit;

use libc::c_char;

use super::arguments::{Array, Output, file_name, fill, give, string, text};
use super::codes::{SenseCode, Status, sense_code, sense_of};
use super::handle::{Handle, allocate, call, copy_message, create, destroy};
use super::totals::Total;
use crate::base::ensure;
use crate::model::Stored;
use crate::{Contents, Format, Model, ModelBuilder, Result};

/// Variables and their costs. A model starts empty, and is either built by the `add` functions or read. It
/// freezes when it is read, evaluated or given to a bounder; from then on they fail with LOWBOUND_ERROR_STATE.
#[derive(Default)]
pub struct ModelHandle(pub(super) Handle<ModelState>);

impl ModelHandle {
    /// One whose calls add to `builder`.
    pub(super) fn open(builder: ModelBuilder) -> Self {
        Self(Handle::new(ModelState { builder, has_content: true, ..ModelState::default() }))
    }
}

pub type ModelMut<'a> = Option<&'a ModelHandle>;

#[derive(Default)]
pub(super) struct ModelState {
    pub builder: ModelBuilder,
    has_content: bool,
    pub frozen: Option<Model>,
    /// Those of the frozen model, once they are asked for.
    contents: Option<Contents>,
    assignment: Vec<usize>,
}

impl ModelState {
    pub fn freeze(&mut self) -> Result<Model> {
        let model = self.frozen.take().map_or_else(|| self.builder.take_model(), Ok)?;
        Ok(self.frozen.insert(model).clone())
    }

    pub fn contents(&mut self) -> Result<&Contents> {
        let contents = self.contents.take().map_or_else(|| self.freeze()?.contents(), Ok)?;
        Ok(self.contents.insert(contents))
    }

    fn variables(&self) -> usize {
        self.frozen.as_ref().map_or(self.builder.shape().variables(), Model::variables)
    }

    fn size(&self, variable: usize) -> usize {
        self.frozen.as_ref().map_or_else(|| self.builder.shape().size(variable), |model| model.size(variable))
    }

    pub fn stored(&self) -> Stored<&ModelBuilder, &Model> {
        self.frozen.as_ref().map_or(Stored::Open(&self.builder), Stored::Frozen)
    }

    pub fn open_builder(&mut self) -> Result<&mut ModelBuilder> {
        ensure!(self.frozen.is_none(), State, "the model is frozen: it has been read, evaluated or bounded");
        Ok(&mut self.builder)
    }

    /// Each ends in a newline.
    pub fn warnings(&self) -> String {
        match &self.frozen {
            Some(model) => model.warnings().iter().flat_map(|warning| [warning, "\n"]).collect(),
            None => {
                let of_file = self.builder.origin.iter().flat_map(|origin| origin.warnings.iter().cloned());
                of_file.chain(self.builder.tolerance.warnings()).map(|warning| warning + "\n").collect()
            }
        }
    }

    /// Fills a new model.
    pub fn load(&mut self, loader: impl FnOnce() -> Result<Stored<ModelBuilder, Model>>) -> Result<()> {
        ensure!(
            self.frozen.is_none() && !self.has_content,
            State,
            "only a new, empty model can be read into"
        );
        match loader()? {
            Stored::Open(mut builder) => {
                builder.tolerance.setting = self.builder.tolerance.setting.or(builder.tolerance.setting);
                (self.builder, self.has_content) = (builder, true);
            }
            Stored::Frozen(model) => self.frozen = Some(model),
        }
        Ok(())
    }
}

pub(super) fn with(model: Option<&ModelHandle>, body: impl FnOnce(&mut ModelState) -> Result<()>) -> Status {
    call(model.map(|model| &model.0), |handle| body(&mut *handle.write()?))
}

pub(super) fn build(model: ModelMut, body: impl FnOnce(&mut ModelBuilder) -> Result<()>) -> Status {
    with(model, |state| {
        body(state.open_builder()?)?;
        state.has_content = true;
        Ok(())
    })
}

/// `reader` gets the row tolerance.
fn read(model: ModelMut, reader: impl FnOnce(f64) -> Result<Model>) -> Status {
    with(model, |state| {
        let row_tolerance = state.builder.row_tolerance();
        state.load(|| reader(row_tolerance).map(Stored::Frozen))
    })
}

fn evaluate<T: Total>(model: Option<&ModelHandle>, assignment: Array<*const i32>, cost: Output<T>) -> Status {
    with(model, |state| {
        give("cost", cost, || {
            assignment.copy_values(state.variables(), &mut state.assignment)?;
            // Checked first, so that a bad assignment does not freeze the model.
            if state.frozen.is_none() {
                state.builder.shape().check_assignment(&state.assignment)?;
            }
            T::from_cost(state.freeze()?.evaluate(&state.assignment)?)
        })
    })
}

/// Makes an empty model, which the caller frees.
#[unsafe(no_mangle)]
pub extern "C" fn lowbound_model_new(model: Option<&mut MaybeUninit<*mut ModelHandle>>) -> Status {
    create(model)
}

/// Frees a model, or does nothing with null. Its bounders and snapshots stay usable.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn lowbound_model_free(model: *mut ModelHandle) -> Status {
    // SAFETY: the caller gives up a handle that no other call is using.
    unsafe { destroy(model) }
}

/// Copies the message of the model's last failed call, from any thread, or "" if none has failed. It is cut to
/// fit `capacity` bytes, at least 1, and ends in NUL. This function never changes the message.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn lowbound_model_message(
    model: Option<&ModelHandle>,
    buffer: *mut c_char,
    capacity: usize,
) -> Status {
    // SAFETY: the caller vouches for `capacity` bytes.
    unsafe { copy_message(model.map(|model| &model.0), buffer, capacity) }
}

/// Reads a file, plain or compressed, into a new and empty model; any other gives LOWBOUND_ERROR_STATE.
/// `format` is "wcsp", "cfn", "uai", "lg", "qpbo", "maxcut", "opb", "lp", "qap", "qubo", "qs", "coo", "matrix",
/// "edges", "mps" or "wcnf". With null the suffix decides, or else the content if it leaves no doubt. `evidence_path`
/// names a file of observed values, or is null. Fails also with LOWBOUND_ERROR_IO, _PARSE, _UNSUPPORTED and _LIMIT.
/// After a success, show the user lowbound_model_warnings.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn lowbound_model_read_file(
    model: ModelMut,
    path: *const c_char,
    format: *const c_char,
    evidence_path: *const c_char,
) -> Status {
    // SAFETY: the caller passes strings or nulls.
    let (path, format, evidence) = unsafe { (string(path), string(format), string(evidence_path)) };
    read(model, |row_tolerance| {
        let format = format_named(format)?;
        let evidence = evidence.map(|_| file_name("evidence_path", evidence)).transpose()?;
        Model::read_file_with_tolerance(file_name("path", path)?, format, evidence, row_tolerance)
    })
}

/// As lowbound_model_read_file, from the bytes of the files. For no evidence, pass null and 0.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn lowbound_model_read_buffer(
    model: ModelMut,
    bytes: *const u8,
    len: usize,
    format: *const c_char,
    evidence: *const u8,
    evidence_len: usize,
) -> Status {
    // SAFETY: the caller vouches for the two lengths, and passes a string or null.
    let (bytes, format, evidence) = unsafe {
        (Array::new("bytes", bytes, len), string(format), Array::new("evidence", evidence, evidence_len))
    };
    read(model, |row_tolerance| {
        let evidence = Some(evidence.any_length()?).filter(|evidence| !evidence.is_empty());
        let bytes = bytes.any_length()?;
        Model::read_bytes_with_tolerance(
            bytes,
            format_named(format)?.map_or_else(|| Format::from_content(bytes), Ok)?,
            evidence,
            row_tolerance,
        )
    })
}

pub(super) fn format_named(name: Option<&CStr>) -> Result<Option<Format>> {
    name.map(|_| text("format", name)?.parse()).transpose()
}

/// From the model of a graph's cut, makes that of its partition into at most `parts` parts, which the caller frees. A
/// value is a part, and an edge counts where its ends differ. Weights can have either sign, and INT32_MAX allows any
/// number of parts. The variables get fewer than `parts` values where it is proved that some optimum needs no more.
/// That proof is for these costs alone, and for no node or edit of them.
///
/// `graph` is read from a "maxcut" or "edges" file, or built like one: two values for each variable, and no costs but a
/// constant and finite Potts tables. It holds the message if this fails. Both models are frozen afterwards.
#[unsafe(no_mangle)]
pub extern "C" fn lowbound_model_with_parts(
    graph: Option<&ModelHandle>,
    parts: i32,
    model: Option<&mut MaybeUninit<*mut ModelHandle>>,
) -> Status {
    with(graph, |state| {
        give("model", model, || {
            // Checked first, so that a bad number does not freeze the graph.
            ensure!(parts > 0, Argument, "parts is {parts}, but must be at least 1");
            let frozen = Some(state.freeze()?.with_parts(parts as usize)?);
            allocate(ModelHandle(Handle::new(ModelState { frozen, ..ModelState::default() })))
        })
    })
}

/// The number of variables.
#[unsafe(no_mangle)]
pub extern "C" fn lowbound_model_variables(
    model: Option<&ModelHandle>,
    count: Option<&mut MaybeUninit<usize>>,
) -> Status {
    with(model, |state| give("count", count, || Ok(state.variables())))
}

/// The number of values over all variables: the length of every per-value array.
#[unsafe(no_mangle)]
pub extern "C" fn lowbound_model_values(
    model: Option<&ModelHandle>,
    count: Option<&mut MaybeUninit<usize>>,
) -> Status {
    with(model, |state| {
        give("count", count, || {
            Ok(state.frozen.as_ref().map_or(state.builder.shape().total_values(), Model::values))
        })
    })
}

/// The number of values of each variable. `len` is the number of variables.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn lowbound_model_domain_sizes(
    model: Option<&ModelHandle>,
    sizes: *mut i32,
    len: usize,
) -> Status {
    // SAFETY: the caller vouches for `len` elements.
    let mut sizes = unsafe { Array::new("sizes", sizes, len) };
    with(model, |state| {
        fill(sizes.room_for(state.variables())?, (0..len).map(|variable| state.size(variable) as i32));
        Ok(())
    })
}

/// Whether the model minimises or maximises.
#[unsafe(no_mangle)]
pub extern "C" fn lowbound_model_sense(
    model: Option<&ModelHandle>,
    sense: Option<&mut MaybeUninit<SenseCode>>,
) -> Status {
    with(model, |state| {
        give("sense", sense, || {
            Ok(sense_code(state.frozen.as_ref().map_or(state.builder.sense(), Model::sense)))
        })
    })
}

/// Says whether a model that calls build minimises, as it does at first, or maximises. Call it before or after adding
/// the costs: they keep their sign, and INFINITY and INT64_MAX forbid in either sense.
#[unsafe(no_mangle)]
pub extern "C" fn lowbound_model_set_sense(model: ModelMut, sense: SenseCode) -> Status {
    build(model, |builder| sense_of(sense).map(|sense| builder.set_sense(sense)))
}

/// The total of an assignment, to the nearest double, or WORST if it is infeasible. `assignment` holds one
/// value for each variable. Freezes the model.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn lowbound_model_evaluate(
    model: Option<&ModelHandle>,
    assignment: *const i32,
    len: usize,
    cost: Option<&mut MaybeUninit<f64>>,
) -> Status {
    // SAFETY: the caller vouches for `len` elements.
    evaluate(model, unsafe { Array::new("assignment", assignment, len) }, cost)
}

/// As lowbound_model_evaluate, exactly. A finite total that is not an integer strictly between INT64_MIN and
/// INT64_MAX gives LOWBOUND_ERROR_LIMIT, and the model freezes all the same.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn lowbound_model_evaluate_i64(
    model: Option<&ModelHandle>,
    assignment: *const i32,
    len: usize,
    cost: Option<&mut MaybeUninit<i64>>,
) -> Status {
    // SAFETY: the caller vouches for `len` elements.
    evaluate(model, unsafe { Array::new("assignment", assignment, len) }, cost)
}
