//! The groups of small order that are built in, with the numbers and presentations of the SmallGroups library.
//!
//! That library is by Hans Ulrich Besche, Bettina Eick and Eamonn O'Brien.

use std::sync::LazyLock;

use itertools::Itertools;
use num_bigint::BigInt;

use super::codes;
use super::definition::Definition;
use super::error::{Parsed, fail};

/// A group of the library.
pub(crate) struct SmallGroup {
    order: &'static str,
    /// GAP's `CodePcGroup`, in decimal.
    pub(crate) code: &'static str,
    /// How the hash in its id began when the list was made. It only says where to look first.
    pub(crate) hint: &'static str,
}

static GROUPS: LazyLock<Vec<SmallGroup>> = LazyLock::new(|| {
    let group = |line: &'static str| {
        let (order, code, hint) = line.split(' ').collect_tuple().expect("a line of the list has three columns");
        SmallGroup { order, code, hint }
    };
    include_str!("codes.txt").lines().filter(|line| !line.starts_with('#')).map(group).collect()
});

/// All groups of an order, from number 1 on, if it is built in.
pub(crate) fn of_order(order: &impl ToString) -> Option<&'static [SmallGroup]> {
    let order = order.to_string();
    GROUPS.chunk_by(|a, b| a.order == b.order).find(|groups| groups[0].order == order)
}

/// GAP's `SmallGroup(order, number)`.
pub(super) fn definition(at: usize, order: &BigInt, number: &BigInt) -> Parsed<Definition> {
    let codes = match u64::try_from(order) {
        Ok(1) => Some(vec!["0"]),
        Ok(order) => of_order(&order).map(|groups| groups.iter().map(|group| group.code).collect()),
        Err(_) => None,
    };
    let Some(codes) = codes else {
        return fail(at, "`SmallGroup` is built in only up to the orders 2^7, 3^6, 5^6, 7^6, and p^5 for p up to 31");
    };
    let Some(code) = usize::try_from(number).ok().and_then(|number| codes.get(number.checked_sub(1)?)) else {
        return fail(at, format!("the groups of order {order} have the numbers 1 to {}", codes.len()));
    };
    codes::gap(at, &code.parse().expect("a code in the list is an integer"), order)
}
