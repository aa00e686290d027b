//! Which coupling orders of an amplitude and of its square are wanted, in MadGraph's sense.

use crate::model::Order;
use crate::particle::Particle;

/// The least and the most of one power.
pub(crate) type Bounds = [u32; 2];
pub(crate) const FREE: Bounds = [0, u32::MAX];

/// The powers of α_s and α in one term of |M|².
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
#[non_exhaustive]
pub struct CouplingPowers {
    /// The power of α. A Yukawa coupling counts as electroweak.
    pub alpha: usize,
    /// The power of α_s.
    pub alpha_s: usize,
}

impl CouplingPowers {
    /// Those of the product of two amplitudes of one process, whose orders are alike modulo 2.
    pub(crate) fn of(a: Order, b: Order) -> Self {
        Self {
            alpha: (a.qed + b.qed) as usize / 2,
            alpha_s: (a.qcd + b.qcd) as usize / 2,
        }
    }
}

/// Bounds on the powers of g_s and e.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Orders {
    pub qcd: Bounds,
    pub qed: Bounds,
    pub qcd_squared: Bounds,
    pub qed_squared: Bounds,
    /// MadGraph's `WEIGHTED` is QCD + 2 QED.
    pub weighted: Bounds,
    pub weighted_squared: Bounds,
}

/// The electroweak orders at which these legs might have a graph, from the lowest.
fn possible_qed(legs: &[Particle]) -> impl Iterator<Item = u32> + use<> {
    let (all, colourless) = (legs.len(), legs.iter().filter(|p| !p.is_parton()).count());
    (colourless.min(all - 2) as u32..=all as u32 - 2).step_by(2)
}

fn within([least, most]: Bounds, power: u32) -> bool {
    (least..=most).contains(&power)
}

impl Orders {
    pub const ALL: Self = Self {
        qcd: FREE,
        qed: FREE,
        qcd_squared: FREE,
        qed_squared: FREE,
        weighted: FREE,
        weighted_squared: FREE,
    };

    /// The orders that keep to both of two, where `None` names none.
    pub fn both(a: Option<Self>, b: Option<Self>) -> Option<Self> {
        let (Some(a), Some(b)) = (a, b) else {
            return a.or(b);
        };
        let both = |a: Bounds, b: Bounds| [a[0].max(b[0]), a[1].min(b[1])];
        Some(Self {
            qcd: both(a.qcd, b.qcd),
            qed: both(a.qed, b.qed),
            qcd_squared: both(a.qcd_squared, b.qcd_squared),
            qed_squared: both(a.qed_squared, b.qed_squared),
            weighted: both(a.weighted, b.weighted),
            weighted_squared: both(a.weighted_squared, b.weighted_squared),
        })
    }

    /// Amplitudes with at most these powers.
    pub fn up_to(most: Order) -> Self {
        Self {
            qcd: [0, most.qcd],
            qed: [0, most.qed],
            ..Self::ALL
        }
    }

    pub fn bounds_squares(&self) -> bool {
        [self.qcd_squared, self.qed_squared, self.weighted_squared] != [FREE; 3]
    }

    pub fn exactly_qed(qed: u32) -> Self {
        Self {
            qed: [qed; 2],
            ..Self::ALL
        }
    }

    /// The highest powers that an amplitude can contribute with.
    pub fn most(&self) -> Order {
        let weighted = self.weighted[1].min(self.weighted_squared[1]);
        Order {
            qed: self.qed[1].min(self.qed_squared[1]).min(weighted / 2),
            qcd: self.qcd[1].min(self.qcd_squared[1]).min(weighted),
        }
    }

    /// False if no graph of these legs has an electroweak order within the bounds.
    pub fn may_have_graphs(&self, legs: &[Particle]) -> bool {
        possible_qed(legs).any(|qed| within([self.qed[0], self.most().qed], qed))
    }

    /// Whether an amplitude keeps to the bounds on amplitudes.
    pub fn allows(&self, order: Order) -> bool {
        within(self.qcd, order.qcd)
            && within(self.qed, order.qed)
            && within(self.weighted, order.qcd + 2 * order.qed)
    }

    /// Whether the product of two amplitudes is wanted.
    pub fn selects(&self, a: Order, b: Order) -> bool {
        self.allows(a)
            && self.allows(b)
            && within(self.qcd_squared, a.qcd + b.qcd)
            && within(self.qed_squared, a.qed + b.qed)
            && within(self.weighted_squared, a.qcd + b.qcd + 2 * (a.qed + b.qed))
    }

    /// Those of `present` that are in a wanted product.
    pub fn used(&self, present: &[Order]) -> Vec<Order> {
        let is_used = |&a: &Order| present.iter().any(|&b| self.selects(a, b));
        present.iter().copied().filter(is_used).collect()
    }

    /// The orders of the real emission above a Born process of these orders.
    pub fn with_emission(self) -> Self {
        let raised = |[least, most]: Bounds, by: u32| {
            [least + by * u32::from(least > 0), most.saturating_add(by)]
        };
        Self {
            qcd: raised(self.qcd, 1),
            qcd_squared: raised(self.qcd_squared, 2),
            weighted: raised(self.weighted, 1),
            weighted_squared: raised(self.weighted_squared, 2),
            ..self
        }
    }

    /// The orders of the Born processes beneath a real emission of these orders.
    pub fn without_emission(&self) -> Option<Self> {
        let lower = |[least, most]: Bounds, by: u32| {
            Some([least.saturating_sub(by), most.checked_sub(by)?])
        };
        let free = |bounds: Bounds, by: u32| match bounds {
            FREE => Some(FREE),
            _ => lower(bounds, by),
        };
        Some(Self {
            qcd: free(self.qcd, 1)?,
            qcd_squared: free(self.qcd_squared, 2)?,
            weighted: free(self.weighted, 1)?,
            weighted_squared: free(self.weighted_squared, 2)?,
            ..*self
        })
    }
}
