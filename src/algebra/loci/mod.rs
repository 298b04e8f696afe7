//! Finite sets of points that a matrix of linear forms determines, found in time polynomial in log q.
//!
//! The minors of one size are a *system* of forms. Its zeros may be finitely many, or a curve with finitely many
//! flexes; a single form may give operators instead. Points over extension fields and operators both end in a few
//! rational points. Every step commutes with a change of variables, and so does every decision to give up.
//!
//! Frozen: what is found for a given [`Effort`], and in what order.

mod catalecticant;
mod closed_point;
mod flexes;
mod minors;
mod pencil;
mod quotient;
mod standard;
mod system;

pub(crate) use closed_point::ClosedPoint;
pub(crate) use minors::Minors;
pub(crate) use pencil::singular_members;
pub(crate) use standard::Standard;
pub(crate) use system::System;

use crate::{Control, Matrix, Result};
use quotient::{Quotient, Zeros};

/// What a system fixes in the space of its variables.
pub(crate) enum Finding {
    Subspace(Matrix),
    Points(Vec<ClosedPoint>),
    /// Each is fixed, scale and all.
    Operators(Vec<Matrix>),
}

/// How much may be spent on one system.
#[derive(Clone, Copy)]
pub(crate) struct Effort {
    /// The most variables. A monomial has room for 16.
    pub variables: usize,
    /// The most columns of a Macaulay matrix.
    pub columns: usize,
    /// The most monomials of a form.
    pub monomials: usize,
    /// The most products of terms in expanding minors.
    pub products: usize,
    /// Flexes are looked for from this characteristic on, where derivations keep the branches of a small curve.
    pub flex_characteristic: u32,
}

impl System {
    /// What the system and then its derivatives of each order fix.
    pub(crate) fn findings(self, effort: Effort, control: &Control) -> impl Iterator<Item = Result<Finding>> {
        let next = |system: &Self| (system.degree > 1).then(|| system.derivatives(system.variables));
        let systems = std::iter::successors(Some(self), next);
        systems.take_while(System::is_proper).flat_map(move |system| {
            let operators = catalecticant::of_system(&system, effort).map(|all| Ok(Finding::Operators(all)));
            operators
                .into_iter()
                .chain(std::iter::once_with(move || system.zeros(effort, control).transpose()).flatten())
        })
    }

    fn zeros(&self, effort: Effort, control: &Control) -> Result<Option<Finding>> {
        if self.degree == 1 {
            return Ok(Some(Finding::Subspace(self.rows.right_kernel())));
        }
        // So few equations leave a surface at least.
        if self.rows.rows() + 2 < self.variables {
            return Ok(None);
        }
        let Some(mut ring) = Quotient::new(self, effort.columns) else { return Ok(None) };
        Ok(match ring.zeros(effort.columns, control)? {
            Zeros::Points(points) => Some(Finding::Points(points)),
            Zeros::Curve => flexes::of_curve(self, ring, effort, control)?.map(Finding::Points),
            Zeros::None => catalecticant::of_socle(&ring, effort).map(Finding::Operators),
            Zeros::Unknown => None,
        })
    }
}

#[cfg(test)]
mod tests;
