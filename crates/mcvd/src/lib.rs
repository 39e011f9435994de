//! Channel coding for molecular communication via diffusion.
