//! The names and the warnings of a stored model.

use super::fields::{Reader, Writer};
use crate::base::{Format, Result, copied_text, ensure};
use crate::model::source::Names;
use crate::model::{Shape, Source, Values};

pub fn write(out: &mut Writer<'_>, Source { format, names, warnings }: &Source) {
    out.text(format.map_or("", Format::name));
    out.list(warnings.iter(), |out, warning| out.text(warning));
    out.list(0..names.stored(), |out, number| out.text(&names.text(number)));
    out.text(&names.prefix);
    out.index(names.first);
    write_values(out, names.values);
    out.list(names.listed.iter(), |out, &(name, values)| {
        out.index(name.map_or(0, |text| text + 1));
        write_values(out, values);
    });
}

fn write_values(out: &mut Writer<'_>, values: Values) {
    match values {
        Values::Indices => out.index(0),
        Values::Spins => out.index(1),
        Values::From(first) => {
            out.index(2);
            out.signed(first.into());
        }
        Values::Listed(first) => {
            out.index(3);
            out.index(first);
        }
    }
}

pub fn read(reader: &mut Reader<'_>, shape: &Shape) -> Result<Source> {
    let format = Some(reader.text()?).filter(|name| !name.is_empty()).map(str::parse).transpose()?;
    let warnings = reader.list(|reader| {
        let warning = reader.text()?;
        ensure!(!warning.contains(char::is_control), Parse, "a warning is not one printable line");
        copied_text(warning)
    })?;
    let mut names = Names::default();
    (0..reader.count()?).try_for_each(|_| names.store(reader.text()?.as_bytes()).map(drop))?;
    names.prefix = copied_text(reader.text()?)?;
    names.first = reader.below(usize::MAX - shape.variables())?;
    names.values = read_values(reader)?;
    let texts = names.stored();
    names.listed =
        reader.list(|reader| Ok((reader.below(texts + 1)?.checked_sub(1), read_values(reader)?)))?;
    for variable in 0..shape.variables() {
        let size = shape.size(variable);
        let names_all = match names.values_of(variable) {
            Values::Indices => true,
            Values::Spins => size <= 2,
            Values::From(first) => first.checked_add(size.saturating_sub(1) as i64).is_some(),
            Values::Listed(first) => first.saturating_add(size) <= texts,
        };
        ensure!(names_all, Parse, "some values of variable {variable} have no name");
    }
    Ok(Source { format, names, warnings })
}

fn read_values(reader: &mut Reader<'_>) -> Result<Values> {
    Ok(match reader.below(4)? {
        0 => Values::Indices,
        1 => Values::Spins,
        2 => Values::From(reader.signed()?),
        _ => Values::Listed(reader.index()?),
    })
}
