"""Space-time ETAS with depth and finite faults: Guo and Zhuang (2021).

Positions are degrees of latitude on a flat map, depths are fractions of the layer, and times are days.
"""
