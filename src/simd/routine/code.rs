//! Machine code in memory that is executable, and never writable at the same time.

use super::recording::Recording;
use super::registers::{Instruction, Location, allocate};
use super::x86;
use crate::numeric::DoubleDouble;
use crate::simd::{Backend, Lanes};
use memmap2::{Mmap, MmapMut};

pub(super) struct Code {
    memory: Mmap,
    entry: usize,
    /// The number of vectors that it works on, and the size of each.
    cells: usize,
    vector_bytes: usize,
    /// The number of entries that its table needs.
    entries: usize,
}

impl Code {
    /// Assembles a recording. The result is `None` if the processor lacks the back end, or the system
    /// refuses the memory.
    pub fn new(recording: &Recording, backend: Backend) -> Option<Self> {
        let width = backend.checked().ok()?.lanes();
        let (instructions, cells) = allocate(recording, 4 * width);
        let (constants, entries) = (&recording.constants, recording.entries());
        let is_within = |instruction: &Instruction| match instruction.b {
            Location::Register(register) => usize::from(register) < 4 * width,
            Location::Cell(cell) => (cell as usize) < cells,
            Location::Literal(number) => (number as usize) < constants.len(),
            Location::Entry(entry) => (entry as usize) < entries,
        };
        assert!(width >= 4 && cells.max(entries) < 1 << 24 && instructions.iter().all(is_within));
        let (bytes, entry) = x86::assemble(&instructions, constants, cells, width);
        let mut memory = MmapMut::map_anon(bytes.len()).ok()?;
        memory.copy_from_slice(&bytes);
        Some(Self {
            memory: memory.make_exec().ok()?,
            entry,
            cells,
            vector_bytes: 8 * width,
            entries,
        })
    }

    pub fn bytes(&self) -> usize {
        self.memory.len()
    }

    pub fn cells(&self) -> usize {
        self.cells
    }

    #[inline(always)]
    pub fn run<V: Lanes>(&self, workspace: &mut [V], table: &[DoubleDouble]) {
        assert!(table.len() >= self.entries);
        let is_aligned = align_of::<V>() == size_of::<V>();
        assert!(is_aligned && size_of::<V>() == self.vector_bytes && workspace.len() >= self.cells);
        let entry = self.memory.as_ptr().wrapping_add(self.entry);
        #[cfg(target_arch = "x86_64")]
        // SAFETY: `x86::assemble` wrote a function of this type there, in instructions that `new`
        // found on the processor. It has no jumps, and reads only its own constants and the first
        // `entries` of the table. It touches the first `cells` vectors, which are aligned and may hold any bits.
        unsafe {
            type Function<V> = unsafe extern "sysv64" fn(*mut V, *const DoubleDouble);
            let function = std::mem::transmute::<*const u8, Function<V>>(entry);
            function(workspace.as_mut_ptr(), table.as_ptr());
        }
        #[cfg(not(target_arch = "x86_64"))]
        unreachable!("only x86-64 has code, so none is at {entry:?}");
    }
}
