"""The last clicks of a whole job."""


def export_statements(ui, folder):
    """Exports from the ledger, and returns the statements of the two example members by name."""
    ui.click("导出结算单…")
    ui.will_choose(folder)
    ui.click("选择文件夹并导出")
    ui.dialog().close()
    return {name: path for path in folder.iterdir() for name in ("示例A", "示例B") if name in path.name}
