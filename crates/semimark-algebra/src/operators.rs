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
