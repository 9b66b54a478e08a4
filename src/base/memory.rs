//! Growing vectors without aborting the host when memory runs out.

use super::{Error, ErrorKind, Result, Watch};

/// Fallible forms of the `Vec` methods that allocate. Every size that depends on the input goes through them.
pub(crate) trait Grow<T> {
    /// Makes room for `extra` more items.
    fn make_room(&mut self, extra: usize) -> Result<()>;
    fn try_push(&mut self, item: T) -> Result<()>;
    /// Sets the length, keeping the items that are there.
    fn try_resize(&mut self, len: usize, item: T) -> Result<()>
    where
        T: Clone;
    /// [`Grow::try_resize`] as [set-up](Watch::set_up), since fresh memory is slow to touch.
    fn try_resize_in_steps(&mut self, len: usize, item: T, watch: &mut Watch<'_>) -> Result<()>
    where
        T: Clone;
    /// Replaces the contents by `len` copies of `item`.
    fn refill(&mut self, len: usize, item: T) -> Result<()>
    where
        T: Clone;
    /// Replaces the contents by `items`.
    fn assign(&mut self, items: &[T]) -> Result<()>
    where
        T: Clone;
    /// Replaces the contents by the `image` of each of `items`, as set-up.
    fn map_in_steps<S: Copy>(
        &mut self,
        items: &[S],
        image: impl Fn(S) -> T,
        watch: &mut Watch<'_>,
    ) -> Result<()>;
}

/// The items of one step of set-up.
const STEP: usize = 1 << 16;

impl<T> Grow<T> for Vec<T> {
    #[inline]
    fn make_room(&mut self, extra: usize) -> Result<()> {
        if extra <= self.capacity() - self.len() { Ok(()) } else { enlarge(self, extra) }
    }

    #[inline]
    fn try_push(&mut self, item: T) -> Result<()> {
        self.make_room(1)?;
        self.push(item);
        Ok(())
    }

    #[inline]
    fn try_resize(&mut self, len: usize, item: T) -> Result<()>
    where
        T: Clone,
    {
        self.make_room(len.saturating_sub(self.len()))?;
        self.resize(len, item);
        Ok(())
    }

    #[inline]
    fn try_resize_in_steps(&mut self, len: usize, item: T, watch: &mut Watch<'_>) -> Result<()>
    where
        T: Clone,
    {
        self.truncate(len);
        self.make_room(len - self.len())?;
        while self.len() < len {
            let step = STEP.min(len - self.len());
            watch.set_up(step * size_of::<T>())?;
            self.resize(self.len() + step, item.clone());
        }
        Ok(())
    }

    #[inline]
    fn refill(&mut self, len: usize, item: T) -> Result<()>
    where
        T: Clone,
    {
        self.make_room(len.saturating_sub(self.len()))?;
        self.clear();
        self.resize(len, item);
        Ok(())
    }

    #[inline]
    fn assign(&mut self, items: &[T]) -> Result<()>
    where
        T: Clone,
    {
        self.make_room(items.len().saturating_sub(self.len()))?;
        self.clear();
        self.extend_from_slice(items);
        Ok(())
    }

    #[inline]
    fn map_in_steps<S: Copy>(
        &mut self,
        items: &[S],
        image: impl Fn(S) -> T,
        watch: &mut Watch<'_>,
    ) -> Result<()> {
        self.clear();
        self.make_room(items.len())?;
        items.chunks(STEP).try_for_each(|step| {
            self.extend(step.iter().map(|&item| image(item)));
            watch.set_up(step.len() * size_of::<T>())
        })
    }
}

/// A list of this many bytes no longer doubles, but grows by one part in `GROWTH_PARTS`. So it stays near its claim on
/// the memory account.
const LARGE_LIST: usize = 8 << 20;
const GROWTH_PARTS: usize = 4;

#[cold]
fn enlarge<T>(items: &mut Vec<T>, extra: usize) -> Result<()> {
    let ahead = match size_of_val(&**items) < LARGE_LIST {
        true => items.try_reserve(extra),
        false => items.try_reserve_exact(extra.max(items.len() / GROWTH_PARTS)),
    };
    // Growing ahead can fail where the exact size still fits.
    ahead
        .or_else(|_| items.try_reserve_exact(extra))
        .map_err(|_| exhausted(items.len().saturating_add(extra).saturating_mul(size_of::<T>())))
}

/// `vec![item; len]`, fallibly.
pub(crate) fn filled<T: Clone>(len: usize, item: T) -> Result<Vec<T>> {
    let mut items = Vec::new();
    items.refill(len, item)?;
    Ok(items)
}

/// `items.to_vec()`, fallibly.
pub(crate) fn copied<T: Clone>(items: &[T]) -> Result<Vec<T>> {
    let mut copy = Vec::new();
    copy.assign(items)?;
    Ok(copy)
}

/// `text.to_owned()`, fallibly.
pub(crate) fn copied_text(text: &str) -> Result<String> {
    let mut copy = String::new();
    copy.try_reserve_exact(text.len()).map_err(|_| exhausted(text.len()))?;
    Ok(copy + text)
}

/// `Box::new([item])`, fallibly. Only a vector's memory can be asked for in that way.
pub(crate) fn boxed<T>(item: T) -> Result<Box<[T; 1]>> {
    let mut items = Vec::new();
    items.try_reserve_exact(1).map_err(|_| exhausted(size_of::<T>()))?;
    items.push(item);
    items.try_into().map_err(|_| exhausted(size_of::<T>()))
}

#[cold]
pub(crate) fn exhausted(bytes: usize) -> Error {
    Error::new(ErrorKind::Memory, format!("out of memory: could not allocate {bytes} bytes"))
}
