//! Keeps code short, since fetching it is what limits a long routine. An offset of one byte reaches
//! only a small *window* of cells around a base register, so the base registers follow the work.

pub(super) const BASES: usize = 12;
const NEVER: u32 = u32::MAX;

pub(super) struct Base {
    pub number: usize,
    /// The cell that it points at, and whether it has to be moved there first.
    pub cell: i32,
    pub is_new: bool,
}

pub(super) struct Windows {
    /// A window has 2 to this power cells.
    bits: u32,
    /// The time of the next visit to the same window, for each visit.
    next: Vec<u32>,
    now: usize,
    /// The base of each window, if it has one.
    base_of: Vec<Option<u8>>,
    /// The window of each base, and the time of the next visit to that.
    window_of: [usize; BASES],
    needed_at: [u32; BASES],
}

impl Windows {
    /// `visits` has the cell of each access to memory, in order.
    pub fn new(visits: &[u32], cells: usize, bits: u32) -> Self {
        let (mut next, mut first) = (vec![NEVER; visits.len()], vec![NEVER; (cells >> bits) + 1]);
        for (time, &cell) in visits.iter().enumerate().rev() {
            next[time] = std::mem::replace(&mut first[(cell >> bits) as usize], time as u32);
        }
        Self {
            bits,
            next,
            now: 0,
            base_of: vec![None; first.len()],
            window_of: [usize::MAX; BASES],
            needed_at: [NEVER; BASES],
        }
    }

    /// How many bases it may use.
    pub fn bases(&self) -> usize {
        BASES.min(self.base_of.len())
    }

    /// The base for the next visit, if its window is worth one.
    pub fn visit(&mut self, cell: u32) -> Option<Base> {
        let (window, next) = ((cell >> self.bits) as usize, self.next[self.now]);
        self.now += 1;
        let is_new = self.base_of[window].is_none();
        if is_new {
            let idle = (0..self.bases())
                .rev()
                .max_by_key(|&base| self.needed_at[base])?;
            // Moving a base takes as many bytes as two long offsets waste.
            let third = self.next.get(next as usize).map_or(NEVER, |&third| third);
            if third >= self.needed_at[idle] {
                return None;
            }
            if let Some(old) = self.base_of.get_mut(self.window_of[idle]) {
                *old = None;
            }
            (self.base_of[window], self.window_of[idle]) = (Some(idle as u8), window);
        }
        let number = usize::from(self.base_of[window]?);
        self.needed_at[number] = next;
        Some(Base {
            number,
            cell: (2 * window as i32 + 1) << (self.bits - 1),
            is_new,
        })
    }
}
