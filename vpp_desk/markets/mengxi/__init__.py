"""West Inner Mongolia: 蒙西电网需求侧响应实施细则（1.0版）."""
