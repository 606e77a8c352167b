"""The 64 × 64 passive array with one programmable charge amplifier (Roca et al.)."""
