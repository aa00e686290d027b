//! Splits the processes of a text into as many sets as it takes for one point to serve all channels of each.

use super::{ChannelSet, chains};
use crate::description::{Description, Generated, Orders};
use crate::error::{Result, Status};
use crate::model::Model;
use std::collections::BTreeSet;

impl ChannelSet {
    /// Compiles each process of a text or a card.
    pub fn several(model: &Model, text: &str) -> Result<Vec<Self>> {
        let (model, processes) = Description::read_several(model, text)?;
        let sets = processes
            .iter()
            .map(|process| Self::by_shape(&model, process));
        Ok(sets
            .collect::<Result<Vec<_>>>()?
            .into_iter()
            .flatten()
            .collect())
    }

    /// A set for each shape that the channels of a process have. The lowest order is that of all together.
    fn by_shape(model: &Model, Generated { text, description }: &Generated) -> Result<Vec<Self>> {
        let structure = model.parameters.structure();
        // A fault of the listing comes again from the whole, with its name.
        let (channels, named) =
            chains::channels(model, &structure, description).unwrap_or_default();
        let shapes = BTreeSet::from_iter(
            channels
                .iter()
                .map(|own| own.shape(description.n_in, &structure)),
        );
        let lowest = (0..description.legs.len() as u32).map(|qed| Some(Orders::exactly_qed(qed)));
        let orders = named
            .map(|_| description.orders)
            .into_iter()
            .chain(lowest.filter(|_| named.is_none()));
        for orders in orders.filter(|_| shapes.len() > 1) {
            let mut sets = Vec::new();
            for shape in shapes.iter().cloned().map(Some) {
                match Self::named(
                    model,
                    &Description {
                        orders,
                        shape,
                        ..description.clone()
                    },
                    text,
                ) {
                    Err(error) if error.status() == Status::NoTreeAmplitude => {}
                    outcome => sets.push(outcome?),
                }
            }
            let count = sets.len();
            for (number, set) in (1..).zip(&mut sets).filter(|_| count > 1) {
                set.name += &format!(" # set {number} of {count}");
            }
            if count > 0 {
                return Ok(sets);
            }
        }
        Ok(vec![Self::named(model, description, text)?])
    }
}
