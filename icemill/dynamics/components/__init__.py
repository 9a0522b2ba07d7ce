"""The parts of a plant and its surroundings, one file each. `stepping.component` says what a component is."""
