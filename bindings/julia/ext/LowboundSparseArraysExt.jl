module LowboundSparseArraysExt

import Lowbound
using SparseArrays: issparse, sparse

# In a wrapper such as `Symmetric`, `findall` would visit every zero.
Lowbound.unwrapped(matrix::AbstractMatrix{<:Real}) = issparse(matrix) ? sparse(matrix) : matrix

end
