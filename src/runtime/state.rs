//! What built-ins keep for the length of a run: one value of each type.

use std::any::Any;

#[derive(Default)]
pub struct State(Vec<Box<dyn Any>>);

impl State {
    pub fn get<T: Any + Default>(&mut self) -> &mut T {
        let place = self.0.iter().position(|value| value.is::<T>()).unwrap_or_else(|| {
            self.0.push(Box::<T>::default());
            self.0.len() - 1
        });
        self.0[place].downcast_mut().expect("the value at this place was just found to be a T")
    }
}
