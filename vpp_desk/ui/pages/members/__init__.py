"""用户与合同: members, their accounts and contracts."""
