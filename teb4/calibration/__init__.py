"""The steps of `teb4.calibrate`. Each gives its parameters a value and says where that came from."""
