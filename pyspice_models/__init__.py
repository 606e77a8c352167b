"""Test benches for the shipped pixels. They place the cells of `netlists/`, and add supplies and clocks."""
