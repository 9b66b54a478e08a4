//! Maximum flow in whole numbers, by Dinic's method.

use crate::base::{Grow, Result, Watch, filled};

/// It gives up after this much work for each arc, where a search would do better to get on.
const MOST_WORK_PER_ARC: u64 = 250;
const NONE: u32 = u32::MAX;

/// Arcs come in pairs, each the reverse of the other.
#[derive(Clone, Copy)]
struct Arc {
    head: u32,
    /// Out of the same vertex.
    next: u32,
    room: i64,
}

pub(super) struct Flow {
    arcs: Vec<Arc>,
    /// For each vertex, its first arc, and its distance from the source.
    firsts: Vec<u32>,
    levels: Vec<u32>,
}

impl Flow {
    /// The source and the sink come after these vertices.
    pub fn new(vertices: usize) -> Result<Self> {
        Ok(Self {
            arcs: Vec::new(),
            firsts: filled(vertices + 2, NONE)?,
            levels: filled(vertices + 2, NONE)?,
        })
    }

    pub fn source(&self) -> usize {
        self.firsts.len() - 2
    }

    pub fn sink(&self) -> usize {
        self.firsts.len() - 1
    }

    pub fn add(&mut self, tail: usize, head: usize, capacity: i64) -> Result<()> {
        for (from, to, room) in [(tail, head, capacity), (head, tail, 0)].into_iter().filter(|_| capacity > 0)
        {
            let next = std::mem::replace(&mut self.firsts[from], self.arcs.len() as u32);
            self.arcs.try_push(Arc { head: to as u32, next, room })?;
        }
        Ok(())
    }

    /// After [`Flow::saturate`], whether arcs with room lead there from the source.
    pub fn is_reached(&self, vertex: usize) -> bool {
        self.levels[vertex] != NONE
    }

    /// False if it gives up, or `watch` stops.
    pub fn saturate(&mut self, watch: &mut Watch<'_>) -> Result<bool> {
        let end = watch.work() + MOST_WORK_PER_ARC * (self.arcs.len() + self.firsts.len()) as u64;
        let (mut stack, mut cursors) = (Vec::new(), Vec::new());
        stack.make_room(self.firsts.len())?;
        while self.measure(&mut stack, watch) {
            if !self.is_reached(self.sink()) {
                return Ok(true);
            }
            cursors.assign(&self.firsts)?;
            if watch.work() > end || !self.block(&mut stack, &mut cursors, watch) {
                break;
            }
        }
        Ok(false)
    }

    /// Finds the levels. False if `watch` stops.
    fn measure(&mut self, queue: &mut Vec<u32>, watch: &mut Watch<'_>) -> bool {
        let (source, mut next) = (self.source(), 0);
        self.levels.fill(NONE);
        self.levels[source] = 0;
        queue.clear();
        queue.push(source as u32);
        while let Some(&vertex) = queue.get(next) {
            let mut index = self.firsts[vertex as usize];
            while let Some(&arc) = self.arcs.get(index as usize) {
                if arc.room > 0 && !self.is_reached(arc.head as usize) {
                    self.levels[arc.head as usize] = self.levels[vertex as usize] + 1;
                    queue.push(arc.head);
                }
                index = arc.next;
                if watch.spend(4) {
                    return false;
                }
            }
            next += 1;
        }
        true
    }

    /// Fills every path that goes up one level at each arc. False if `watch` stops.
    fn block(&mut self, path: &mut Vec<u32>, cursors: &mut [u32], watch: &mut Watch<'_>) -> bool {
        path.clear();
        while !watch.spend(5) {
            let vertex = path.last().map_or(self.source(), |&last| self.arcs[last as usize].head as usize);
            if vertex == self.sink() {
                let amount = path.iter().map(|&index| self.arcs[index as usize].room).min().unwrap_or(0);
                for index in path.iter().map(|&index| index as usize) {
                    self.arcs[index].room -= amount;
                    self.arcs[index ^ 1].room += amount;
                }
                watch.spend(5 * path.len());
                path.truncate(path.iter().take_while(|&&index| self.arcs[index as usize].room > 0).count());
                continue;
            }
            match self.arcs.get(cursors[vertex] as usize) {
                Some(arc) if arc.room > 0 && self.levels[arc.head as usize] == self.levels[vertex] + 1 => {
                    path.push(cursors[vertex]);
                }
                Some(arc) => cursors[vertex] = arc.next,
                None if path.pop().is_some() => self.levels[vertex] = NONE,
                None => return true,
            }
        }
        false
    }
}
