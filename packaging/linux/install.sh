#!/bin/sh
# Adds the program in this folder to the user's menu, and makes it open .vppdesk files. The folder stays where it is.
set -eu
here=$(cd "$(dirname "$0")" && pwd)
data=${XDG_DATA_HOME:-$HOME/.local/share}
mkdir -p "$data/applications" "$data/mime/packages"
{
    grep -v -e '^Exec=' -e '^Icon=' "$here/vpp-desk.desktop"
    printf 'Exec="%s/vpp-desk-window" %%f\nIcon=%s/vpp-desk.svg\n' "$here" "$here"
} > "$data/applications/vpp-desk.desktop"
cp "$here/vpp-desk.xml" "$data/mime/packages/"
if command -v update-mime-database > /dev/null; then update-mime-database "$data/mime"; fi
if command -v update-desktop-database > /dev/null; then update-desktop-database "$data/applications"; fi
echo "已加入应用程序菜单。VPP Desk is in the applications menu."
