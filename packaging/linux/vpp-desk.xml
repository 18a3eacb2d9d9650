<?xml version="1.0" encoding="UTF-8"?>
<mime-info xmlns="http://www.freedesktop.org/standards/shared-mime-info">
  <mime-type type="application/x-vppdesk">
    <comment>VPP Desk portfolio</comment>
    <comment xml:lang="zh_CN">虚拟电厂运营台档案</comment>
    <sub-class-of type="application/vnd.sqlite3"/>
    <glob pattern="*.vppdesk"/>
  </mime-type>
</mime-info>
