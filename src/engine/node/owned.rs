//! State that belongs to one method. It is found by its type, which the method keeps private, so no other can touch it.

use std::any::Any;
use std::sync::Arc;

#[derive(Clone, Default)]
pub(crate) struct Owned(Vec<Arc<dyn Any + Send + Sync>>);

impl Owned {
    pub(crate) fn get<T: Any>(&self) -> Option<&T> {
        self.0.iter().find_map(|value| value.downcast_ref())
    }

    pub(crate) fn set<T: Any + Send + Sync>(&mut self, value: T) {
        self.remove::<T>();
        self.0.push(Arc::new(value));
    }

    pub(crate) fn remove<T: Any>(&mut self) {
        self.0.retain(|value| !value.is::<T>());
    }
}
