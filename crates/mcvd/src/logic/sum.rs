//! The logic of one output.

use super::chart::Cost;
use super::product::Product;

/// One output of a [`Circuit`](super::Circuit): an OR of products.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct SumOfProducts {
    products: Vec<Product>,
    is_minimal: bool,
}

impl SumOfProducts {
    pub(super) fn new(mut products: Vec<Product>, is_minimal: bool) -> Self {
        products.sort_by_cached_key(|product| product.reading_order());
        Self { products, is_minimal }
    }

    /// Its products. With none, it is the constant 0.
    pub fn products(&self) -> &[Product] {
        &self.products
    }

    /// The literals of all its products.
    pub fn literals(&self) -> usize {
        Cost::of(&self.products).literals
    }

    /// Whether it is proven that no sum for this output has fewer products, or as many products
    /// and fewer literals.
    pub fn is_minimal(&self) -> bool {
        self.is_minimal
    }

    /// The gates on its longest path.
    pub(super) fn depth(&self) -> usize {
        let gates = |product: &Product| {
            usize::from(product.mask() != product.value()) + usize::from(product.literals() > 1)
        };
        self.products.iter().map(gates).max().unwrap_or(0) + usize::from(self.products.len() > 1)
    }
}
