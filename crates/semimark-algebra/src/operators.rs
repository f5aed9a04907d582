//! Arithmetic operators on values and references alike.

/// Implements a binary operator by a function of two references.
macro_rules! binary_operator {
    ($type:ty, $trait:ident, $method:ident, $function:expr) => {
        binary_operator!(@one $type, $trait, $method, $function, &$type, &$type);
        binary_operator!(@one $type, $trait, $method, $function, &$type, $type);
        binary_operator!(@one $type, $trait, $method, $function, $type, &$type);
        binary_operator!(@one $type, $trait, $method, $function, $type, $type);
    };
    (@one $type:ty, $trait:ident, $method:ident, $function:expr, $left:ty, $right:ty) => {
        impl std::ops::$trait<$right> for $left {
            type Output = $type;

            fn $method(self, other: $right) -> $type {
                let function: fn(&$type, &$type) -> $type = $function;
                function(&self, &other)
            }
        }
    };
}

pub(crate) use binary_operator;

/// Combines items pairwise in a balanced tree, so that operands stay of like size.
pub(crate) fn balanced<T>(
    items: impl IntoIterator<Item = T>,
    mut combine: impl FnMut(T, T) -> T,
) -> Option<T> {
    let mut stack: Vec<T> = Vec::new();
    for (index, mut item) in items.into_iter().enumerate() {
        for _ in 0..index.trailing_ones() {
            item = combine(stack.pop()?, item);
        }
        if index % 256 == 255 {
            crate::budget::checkpoint();
        }
        stack.push(item);
    }
    stack.into_iter().rev().reduce(|later, earlier| combine(earlier, later))
}
