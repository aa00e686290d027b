//! Instructions as x86-64 machine code: VEX-encoded on four lanes and EVEX-encoded on eight, after
//! the Intel 64 and IA-32 Architectures Software Developer's Manual, volume 2.

use super::registers::{Action, FmaOrder, Instruction, Location, Register};
use super::tape::{Literal, Operation};
use super::windows::{self, Windows};

/// The registers of the two arguments: the workspace and the table.
const RDI: u8 = 7;
const RSI: u8 = 6;
/// The registers that point into the workspace. A function has to restore those from `SAVED` on.
const BASES: [u8; windows::BASES] = [0, 1, 2, 8, 9, 10, 11, 3, 5, 13, 14, 15];
const SAVED: usize = 7;
/// The mask register of comparisons and selections.
const K1: Register = 1;

/// The opcode map (0F, 0F38 or 0F3A), the prefix (66 or F3), VEX.W and the opcode. EVEX.W is always 1.
#[derive(Clone, Copy)]
struct Opcode(u8, u8, bool, u8);

#[derive(Clone, Copy)]
enum Operand {
    Register(Register),
    /// A base register and an offset in bytes.
    Memory(u8, i32),
    /// The high part of an entry of the table.
    Entry(u32),
    /// An offset from the start of the code.
    Literal(usize),
}

struct Assembler {
    code: Vec<u8>,
    is_evex: bool,
}

impl Assembler {
    /// `masked` makes k1 choose between `a` and `b`.
    fn encode(
        &mut self,
        Opcode(map, prefix, wide, opcode): Opcode,
        (to, a, b): (Register, Register, Operand),
        immediate: Option<u8>,
        masked: bool,
    ) {
        let low = match b {
            Operand::Register(register) | Operand::Memory(register, _) => register,
            Operand::Entry(_) => RSI,
            Operand::Literal(_) => 5,
        };
        // The prefixes hold the high bits of registers inverted.
        let not = |register: u8, bit: u8| !register >> bit & 1;
        let rxb = not(to, 3) << 7 | not(low, 4) << 6 | not(low, 3) << 5;
        let tail = (!a & 15) << 3 | 4 | prefix;
        let code = &mut self.code;
        if self.is_evex {
            let last = 0x40 | not(a, 4) << 3 | if masked { K1 } else { 0 };
            code.extend([0x62, rxb | not(to, 4) << 4 | map, 0x80 | tail, last]);
        } else if map == 1 && low < 8 {
            code.extend([0xc5, rxb & 0x80 | tail]);
        } else {
            code.extend([0xc4, rxb | map, u8::from(wide) << 7 | tail]);
        }
        let registers = (to & 7) << 3 | low & 7;
        // EVEX counts a short offset in units of the operand's size, which is 2 to this power.
        let offset_from_base = |code: &mut Vec<u8>, offset: i32, size: u8| match i8::try_from(
            offset >> (size * u8::from(self.is_evex)),
        ) {
            Ok(short) => code.extend([opcode, 0x40 | registers, short as u8]),
            Err(_) => {
                code.extend([opcode, 0x80 | registers]);
                code.extend(offset.to_le_bytes());
            }
        };
        match b {
            Operand::Register(_) => code.extend([opcode, 0xc0 | registers]),
            Operand::Memory(_, offset) => offset_from_base(code, offset, 6),
            Operand::Entry(entry) => offset_from_base(code, 16 * entry as i32, 3),
            Operand::Literal(at) => {
                let end = code.len() + 6 + usize::from(immediate.is_some());
                code.extend([opcode, registers]);
                code.extend((at as i32 - end as i32).to_le_bytes());
            }
        }
        code.extend(immediate);
    }

    fn instruction(&mut self, action: Action, to: Register, a: Register, b: Operand) {
        let (basic, operands) = (|opcode| Opcode(1, 1, false, opcode), (to, a, b));
        let (opcode, immediate) = match action {
            Action::Load => (basic(0x28), None),
            Action::Store => (basic(0x29), None),
            Action::MulAdd { negated, order } => {
                let opcode = match order {
                    FmaOrder::Factor => 0x98,
                    FmaOrder::SumInMemory => 0xa8,
                    FmaOrder::Sum => 0xb8,
                };
                (Opcode(2, 1, true, opcode + 4 * u8::from(negated)), None)
            }
            // vpmovq2m and vblendmpd.
            Action::Select(mask) if self.is_evex => {
                let mask = (K1, 0, Operand::Register(mask));
                self.encode(Opcode(2, 2, true, 0x39), mask, None, false);
                return self.encode(Opcode(2, 1, true, 0x65), operands, None, true);
            }
            Action::Select(mask) => (Opcode(3, 1, false, 0x4b), Some(mask << 4)),
            Action::Plain(operation) => match operation {
                // vbroadcastsd.
                Operation::Entry => (Opcode(2, 1, false, 0x19), None),
                Operation::Sqrt => (basic(0x51), None),
                Operation::And => (basic(0x54), None),
                Operation::Xor => (basic(0x57), None),
                Operation::Add => (basic(0x58), None),
                Operation::Mul => (basic(0x59), None),
                Operation::Sub => (basic(0x5c), None),
                Operation::Min => (basic(0x5d), None),
                Operation::Div => (basic(0x5e), None),
                Operation::Max => (basic(0x5f), None),
                // vcmplt_oqpd and vpmovm2q.
                Operation::Less if self.is_evex => {
                    self.encode(basic(0xc2), (K1, a, b), Some(0x11), false);
                    let mask = (to, 0, Operand::Register(K1));
                    return self.encode(Opcode(2, 2, true, 0x38), mask, None, false);
                }
                Operation::Less => (basic(0xc2), Some(0x11)),
                // vpermilpd, vpermpd and vshuff64x2.
                Operation::Flip(0) if self.is_evex => (Opcode(3, 1, false, 0x05), Some(0x55)),
                Operation::Flip(0) => (Opcode(3, 1, false, 0x05), Some(0x05)),
                Operation::Flip(1) => (Opcode(3, 1, true, 0x01), Some(0x4e)),
                Operation::Flip(2) if self.is_evex => (Opcode(3, 1, true, 0x23), Some(0x4e)),
                _ => unreachable!("no instruction does {operation:?}"),
            },
        };
        self.encode(opcode, operands, immediate, false);
    }

    /// lea base, [rdi + offset].
    fn point(&mut self, base: u8, offset: i32) {
        let rex = 0x48 | base >> 3 << 2;
        self.code.extend([rex, 0x8d, 0x80 | (base & 7) << 3 | RDI]);
        self.code.extend(offset.to_le_bytes());
    }

    /// `push` is 0x50 and `pop` 0x58.
    fn stack(&mut self, opcode: u8, register: u8) {
        self.code.extend((register >= 8).then_some(0x41));
        self.code.push(opcode | register & 7);
    }
}

/// The constants, then a function of the System V convention that takes the workspace and the table, and
/// where that function starts. The instructions name no cell from `cells` on.
pub(super) fn assemble(
    instructions: &[Instruction],
    constants: &[Literal],
    cells: usize,
    width: usize,
) -> (Vec<u8>, usize) {
    let mut out = Assembler {
        code: Vec::with_capacity(8 * (instructions.len() + width * constants.len())),
        is_evex: width == 8,
    };
    for lane in constants.iter().flat_map(|lanes| &lanes[..width]) {
        out.code.extend(lane.to_le_bytes());
    }
    let entry = out.code.len().next_multiple_of(64);
    out.code.resize(entry, 0);

    let bytes = 8 * width;
    let cell = |instruction: &Instruction| match instruction.b {
        Location::Cell(cell) => Some(cell),
        _ => None,
    };
    let visits: Vec<u32> = instructions.iter().filter_map(cell).collect();
    let mut windows = Windows::new(&visits, cells, if out.is_evex { 8 } else { 3 });
    let saved = BASES[..windows.bases()].iter().skip(SAVED);
    // endbr64, which marks the target of an indirect call.
    out.code.extend([0xf3, 0x0f, 0x1e, 0xfa]);
    saved.clone().for_each(|&base| out.stack(0x50, base));
    for &Instruction { action, to, a, b } in instructions {
        let b = match b {
            Location::Register(register) => Operand::Register(register),
            Location::Literal(number) => Operand::Literal(number as usize * bytes),
            Location::Entry(entry) => Operand::Entry(entry),
            Location::Cell(cell) => match windows.visit(cell) {
                None => Operand::Memory(RDI, cell as i32 * bytes as i32),
                Some(base) => {
                    let register = BASES[base.number];
                    if base.is_new {
                        out.point(register, base.cell * bytes as i32);
                    }
                    Operand::Memory(register, (cell as i32 - base.cell) * bytes as i32)
                }
            },
        };
        out.instruction(action, to, a, b);
    }
    saved.rev().for_each(|&base| out.stack(0x58, base));
    // vzeroupper and ret.
    out.code.extend([0xc5, 0xf8, 0x77, 0xc3]);
    (out.code, entry)
}

#[cfg(test)]
mod tests {
    use super::Action::{Load, Plain, Select, Store};
    use super::Operand::{Memory, Register};
    use super::Operation::{Add, And, Div, Entry, Flip, Less, Max, Min, Mul, Sqrt, Sub, Xor};
    use super::{Action, Assembler, FmaOrder, Operand};

    fn mul_add(negated: bool, order: FmaOrder) -> Action {
        Action::MulAdd { negated, order }
    }

    /// The expected bytes are those of GNU as 2.40.
    fn check(is_evex: bool, cases: &[(Action, u8, u8, Operand, &str)]) {
        for &(action, to, a, b, expected) in cases {
            let code = Vec::new();
            let mut out = Assembler { code, is_evex };
            out.instruction(action, to, a, b);
            let found: String = out.code.iter().map(|byte| format!("{byte:02x}")).collect();
            assert_eq!(found, expected, "{action:?}");
        }
    }

    #[test]
    #[rustfmt::skip]
    fn four_lanes_are_encoded_as_an_assembler_does() {
        check(false, &[
            (Load, 3, 0, Memory(9, -64), "c4c17d2859c0"),
            (Store, 10, 0, Memory(7, 6400), "c57d299700190000"),
            (Plain(Add), 1, 12, Register(11), "c4c11d58cb"),
            (Plain(Sub), 8, 7, Memory(5, 0), "c5455c4500"),
            (Plain(Mul), 15, 2, Memory(13, 32), "c4416d597d20"),
            (Plain(Div), 6, 13, Register(2), "c5955ef2"),
            (Plain(Min), 13, 8, Memory(0, -128), "c53d5d6880"),
            (Plain(Max), 4, 3, Register(12), "c4c1655fe4"),
            (Plain(And), 11, 14, Memory(15, 4064), "c4410d549fe00f0000"),
            (Plain(Xor), 2, 9, Register(6), "c5b557d6"),
            (Plain(Sqrt), 9, 0, Register(3), "c57d51cb"),
            (mul_add(false, FmaOrder::Sum), 0, 15, Memory(9, 96), "c4c285b84160"),
            (mul_add(true, FmaOrder::SumInMemory), 7, 10, Register(13), "c4c2adacfd"),
            (mul_add(true, FmaOrder::Factor), 14, 5, Memory(7, 4096), "c462d59cb700100000"),
            (Plain(Flip(0)), 5, 0, Register(7), "c4e37d05ef05"),
            (Plain(Flip(1)), 12, 0, Memory(0, 32), "c463fd0160204e"),
            (Plain(Less), 10, 1, Memory(13, 64), "c44175c2554011"),
            (Select(13), 1, 12, Register(11), "c4c31d4bcbd0"),
            (Plain(Entry), 3, 0, Operand::Entry(1), "c4e27d195e10"),
            (Plain(Entry), 12, 0, Operand::Entry(10), "c4627d19a6a0000000"),
        ]);
    }

    #[test]
    #[rustfmt::skip]
    fn eight_lanes_are_encoded_as_an_assembler_does() {
        check(true, &[
            (Load, 3, 0, Memory(9, -128), "62d1fd482859fe"),
            (Store, 10, 0, Memory(7, 12800), "6271fd48299700320000"),
            (Plain(Add), 17, 28, Register(27), "62819d4058cb"),
            (Plain(Sub), 24, 7, Memory(5, 0), "6261c5485c4500"),
            (Plain(Mul), 31, 18, Memory(13, 64), "6241ed40597d01"),
            (Plain(Div), 6, 29, Register(2), "62f195405ef2"),
            (Plain(Min), 13, 8, Memory(0, -256), "6271bd485d68fc"),
            (Plain(Max), 20, 19, Register(28), "6281e5405fe4"),
            (Plain(And), 27, 30, Memory(15, 8128), "62418d40545f7f"),
            (Plain(Xor), 2, 9, Register(22), "62b1b54857d6"),
            (Plain(Sqrt), 9, 0, Register(3), "6271fd4851cb"),
            (mul_add(false, FmaOrder::Sum), 16, 31, Memory(9, 192), "62c28540b84103"),
            (mul_add(true, FmaOrder::SumInMemory), 23, 10, Register(29), "6282ad48acfd"),
            (mul_add(true, FmaOrder::Factor), 30, 21, Memory(7, 8192), "6262d5409cb700200000"),
            (Plain(Flip(0)), 5, 0, Register(23), "62b3fd4805ef55"),
            (Plain(Flip(1)), 12, 0, Memory(0, 64), "6273fd480160014e"),
            (Plain(Flip(2)), 19, 22, Register(22), "62a3cd4023de4e"),
            (Plain(Less), 26, 1, Memory(13, 128), "62d1f548c24d02116262fe4838d1"),
            (Select(29), 1, 12, Register(11), "6292fe4839cd62d29d4965cb"),
            (Plain(Entry), 19, 0, Operand::Entry(10), "62e2fd48195e14"),
            (Plain(Entry), 12, 0, Operand::Entry(100), "6272fd4819a640060000"),
        ]);
    }
}
