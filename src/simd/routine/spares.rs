//! Places in memory for the values that wait for their next use. Values that are put aside together
//! are mostly needed together, so they get neighbouring places.

/// The places in a group, which one base register reaches.
pub(super) const GROUP: usize = 8;

#[derive(Default)]
pub(super) struct Spares {
    /// Each group has a bit for each of its places that is taken.
    taken: Vec<u8>,
    /// The group that is being filled.
    open: Option<usize>,
    /// The groups that have become empty, the latest last.
    empty: Vec<usize>,
}

impl Spares {
    pub fn len(&self) -> usize {
        GROUP * self.taken.len()
    }

    pub fn take(&mut self) -> u32 {
        let group = self.open.filter(|&group| self.taken[group] != u8::MAX);
        let group = group.or_else(|| self.empty.pop()).unwrap_or_else(|| {
            self.taken.push(0);
            self.taken.len() - 1
        });
        self.open = Some(group);
        let place = self.taken[group].trailing_ones();
        self.taken[group] |= 1 << place;
        (GROUP * group) as u32 + place
    }

    pub fn release(&mut self, spare: u32) {
        let group = spare as usize / GROUP;
        self.taken[group] &= !(1 << (spare as usize % GROUP));
        if self.taken[group] == 0 && self.open != Some(group) {
            self.empty.push(group);
        }
    }
}
