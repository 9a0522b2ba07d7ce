"""The lifetime spectrum of load ranges at a thruster's strut.

After Winter Navigation Research Board report 96 (VTT, 2017).
"""
