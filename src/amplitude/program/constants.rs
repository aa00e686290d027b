//! The real numbers in a program that depend on the parameters.
//!
//! A program holds only their formulas. Each handle evaluates those once, into a *table* of its own, and
//! kernels and routines read that table. So one program serves all values of the parameters.

use crate::amplitude::numbering::Numbering;
use crate::model::{Constant, Evaluator, Variable};
use crate::numeric::{Complex, DoubleDouble, Real};
use crate::simd::Lanes;

/// An entry of the table.
#[derive(Clone, Copy, Default)]
pub(crate) struct ConstantId(u32);

/// The formulas of a program's table.
#[derive(Default)]
pub(crate) struct Constants {
    variables: Vec<Variable>,
    /// Product 0 is the number 1. Each further one is an earlier product times a variable.
    products: Vec<[u32; 2]>,
    /// An entry is the real part of a sum of products, each with a coefficient.
    entries: Vec<Box<[(u32, Complex)]>>,
}

/// [`Constants`] in the making.
#[derive(Default)]
pub(super) struct ConstantsBuilder {
    variables: Numbering<Variable>,
    products: Numbering<[u32; 2]>,
    entries: Numbering<Box<[(u32, Complex)]>>,
}

impl ConstantsBuilder {
    /// The entry for the real part of a constant.
    pub fn real(&mut self, constant: impl Into<Constant>) -> ConstantId {
        let (constant, mut terms) = (constant.into(), Vec::new());
        // A part that is the same for all parameters, as a zero is, can be folded into routines.
        let number = constant.clone().real_part().number().map(Constant::from);
        for (product, coefficient) in number.unwrap_or(constant).terms() {
            let times = |earlier, &variable| {
                let variable = self.variables.number(variable);
                1 + self.products.number([earlier, variable])
            };
            terms.push((product.iter().fold(0, times), *coefficient));
        }
        ConstantId(self.entries.number(terms.into()))
    }

    /// The entries for the real and the imaginary part of a constant.
    pub fn complex(&mut self, constant: &Constant) -> [ConstantId; 2] {
        [self.real(constant), self.real(constant * -Complex::I)]
    }

    pub fn finish(self) -> Constants {
        Constants {
            variables: self.variables.into_values(),
            products: self.products.into_values(),
            entries: self.entries.into_values(),
        }
    }
}

impl Constants {
    /// The numbers of the table for these values of the variables.
    pub fn evaluate(&self, values: &Evaluator) -> Box<[DoubleDouble]> {
        let variables: Vec<Complex> = self.variables.iter().map(|&s| values.of(s)).collect();
        let mut products = Vec::with_capacity(1 + self.products.len());
        products.push(Complex::ONE);
        for &[earlier, variable] in &self.products {
            products.push(products[earlier as usize] * variables[variable as usize]);
        }
        let term =
            |&(product, factor): &(u32, Complex)| factor.real_product(products[product as usize]);
        let sum = |terms: &[_]| terms.iter().map(term).reduce(|a, b| a + b);
        let sums = self.entries.iter().map(|terms| sum(terms));
        sums.map(Option::unwrap_or_default).collect()
    }

    /// The table that has these `numbers`, as [`Self::evaluate`] gave them.
    #[inline(always)]
    pub fn table<'a>(&'a self, numbers: &'a [DoubleDouble]) -> Table<'a> {
        Table {
            formulas: self,
            numbers,
        }
    }

    /// The value of an entry that depends on no parameter.
    fn fixed(&self, entry: ConstantId) -> Option<DoubleDouble> {
        match *self.entries[entry.0 as usize] {
            [] => Some(DoubleDouble::ZERO),
            [(0, number)] => Some(number.re),
            _ => None,
        }
    }

    pub(super) fn bytes(&self) -> usize {
        let entries = self.entries.iter().map(|sum| 32 + size_of_val(&sum[..]));
        size_of_val(&self.products[..]) + entries.sum::<usize>()
    }
}

/// One handle's table for a program, as the kernels read it.
#[derive(Clone, Copy)]
pub(crate) struct Table<'a> {
    formulas: &'a Constants,
    /// A routine is recorded with no numbers, so that it cannot keep any.
    numbers: &'a [DoubleDouble],
}

impl Table<'_> {
    #[inline(always)]
    pub fn get<V: Lanes>(self, entry: ConstantId) -> V {
        if V::IS_SYMBOL
            && let Some(number) = self.formulas.fixed(entry)
        {
            return V::exact(number);
        }
        V::from_table(self.numbers, entry.0 as usize)
    }

    #[inline(always)]
    pub fn complex<V: Lanes>(self, [re, im]: [ConstantId; 2]) -> [V; 2] {
        [self.get(re), self.get(im)]
    }
}
