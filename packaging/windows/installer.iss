; Inno Setup 6. packaging/build.py compiles this with /DVersion=...

[Setup]
AppId=VPPDesk
AppName=虚拟电厂运营台 VPP Desk
AppVersion={#Version}
DefaultDirName={autopf}\VPP Desk
DisableProgramGroupPage=yes
; Staff often have no administrator's rights, so it installs for the user unless they choose otherwise.
PrivilegesRequired=lowest
PrivilegesRequiredOverridesAllowed=dialog
ArchitecturesAllowed=x64compatible
ArchitecturesInstallIn64BitMode=x64compatible
MinVersion=10.0.17763
ChangesAssociations=yes
WizardStyle=modern
SetupIconFile=..\..\build\assets\vpp-desk.ico
UninstallDisplayIcon={app}\vpp-desk-window.exe
OutputDir=..\..\dist
OutputBaseFilename=vpp-desk-{#Version}-windows-setup
SolidCompression=yes

[Tasks]
Name: desktopicon; Description: "创建桌面快捷方式 Create a desktop shortcut"

[InstallDelete]
; An earlier release's libraries must not mix with this one's.
Type: filesandordirs; Name: "{app}\_internal"

[Files]
Source: "..\..\dist\vpp-desk\*"; DestDir: "{app}"; Flags: recursesubdirs ignoreversion

[Icons]
Name: "{autoprograms}\虚拟电厂运营台"; Filename: "{app}\vpp-desk-window.exe"
Name: "{autodesktop}\虚拟电厂运营台"; Filename: "{app}\vpp-desk-window.exe"; Tasks: desktopicon

[Registry]
Root: HKA; Subkey: "Software\Classes\.vppdesk"; ValueType: string; ValueData: "VPPDesk.Portfolio"; Flags: uninsdeletekey
Root: HKA; Subkey: "Software\Classes\VPPDesk.Portfolio"; ValueType: string; ValueData: "虚拟电厂运营台档案"; Flags: uninsdeletekey
Root: HKA; Subkey: "Software\Classes\VPPDesk.Portfolio\DefaultIcon"; ValueType: string; ValueData: "{app}\vpp-desk-window.exe,0"
Root: HKA; Subkey: "Software\Classes\VPPDesk.Portfolio\shell\open\command"; ValueType: string; ValueData: """{app}\vpp-desk-window.exe"" ""%1"""

[Run]
Filename: "{app}\vpp-desk-window.exe"; Description: "启动虚拟电厂运营台 Start VPP Desk"; Flags: nowait postinstall skipifsilent
