; The Windows installer, made by packaging/installers.py, which defines PROGRAM, VERSION, NUMBER, COMPRESSOR and OUTPUT.
; It installs for one user, so it needs no administrator. It never touches the user's voices, words or documents.
; The build's files are named with backslashes, since on Windows `File` takes no other separator.

; Debian's NSIS can make a 64-bit installer, which also runs under a Wine that has no 32-bit half.
!if /FileExists "${NSISDIR}/Stubs/zlib-amd64-unicode"
    Target amd64-unicode
!else
    Target x86-unicode
!endif
SetCompressor ${COMPRESSOR}

!include LogicLib.nsh
!include MUI2.nsh
!include WinVer.nsh
!include x64.nsh

!define WINDOWS_KEY "Software\Microsoft\Windows\CurrentVersion"
!define APP_KEY "${WINDOWS_KEY}\Uninstall\Koefude"
!define FOLDER "$LOCALAPPDATA\Programs\Koefude"
!define JAPANESE_NAME "声筆 (Koefude)"
!define JAPANESE_CHECK "声筆の点検"
!define ENGLISH_CHECK "Check Koefude"

; Exit statuses, for an unattended run. NSIS itself uses 1 and 2.
!define STILL_RUNNING 3
!define OLD_WINDOWS 4
!define FILES_LEFT 5

Name "$(NAME)"
OutFile "${OUTPUT}"
RequestExecutionLevel user
ManifestDPIAware true
AllowSkipFiles off
BrandingText "Koefude ${VERSION}"

VIProductVersion "${NUMBER}"
VIAddVersionKey /LANG=0 ProductName "Koefude"
VIAddVersionKey /LANG=0 FileDescription "Koefude Setup"
VIAddVersionKey /LANG=0 FileVersion "${VERSION}"
VIAddVersionKey /LANG=0 LegalCopyright "The Koefude authors"

!define MUI_ICON "${PROGRAM}\_internal\koefude.ico"
!define MUI_UNICON "${PROGRAM}\_internal\koefude.ico"
!define MUI_WELCOMEPAGE_TEXT "$(WELCOME)"
!define MUI_FINISHPAGE_TEXT "$(FINISHED)"
!define MUI_FINISHPAGE_RUN "$INSTDIR\koefude-window.exe"
!define MUI_UNCONFIRMPAGE_TEXT_TOP "$(WHAT_STAYS)"
!insertmacro MUI_PAGE_WELCOME
!insertmacro MUI_PAGE_INSTFILES
!insertmacro MUI_PAGE_FINISH
!insertmacro MUI_UNPAGE_CONFIRM
!insertmacro MUI_UNPAGE_INSTFILES

; Windows's display language chooses between them, and any other gets the first.
!insertmacro MUI_LANGUAGE English
!insertmacro MUI_LANGUAGE Japanese

!macro Text name english japanese
    LangString ${name} ${LANG_ENGLISH} "${english}"
    LangString ${name} ${LANG_JAPANESE} "${japanese}"
!macroend
!insertmacro Text NAME "Koefude" "${JAPANESE_NAME}"
!insertmacro Text CHECK "${ENGLISH_CHECK}" "${JAPANESE_CHECK}"
!insertmacro Text WELCOME \
    "Koefude writes Japanese from your voice, one syllable at a time.$\n$\nIt is installed only for the person who is signed in to Windows now, and needs no administrator.$\n$\nAn earlier Koefude is replaced. Voices, words, settings and documents are kept." \
    "声筆は、一音ずつ話して文章を書く日本語ワープロです。$\n$\nいま Windows にサインインしている方だけにインストールします。管理者の権限は要りません。$\n$\n以前の声筆があれば入れ替えます。登録した声、単語、設定、文書はそのまま残ります。"
!insertmacro Text FINISHED \
    "Koefude is in the Start menu. Connect a microphone before you start it." \
    "スタートメニューに声筆を追加しました。マイクをつないでから起動してください。"
!insertmacro Text WHAT_STAYS \
    "Koefude will be removed. Voices, words, settings and documents are kept." \
    "声筆を削除します。登録した声、単語、設定、文書は残ります。"
!insertmacro Text CLOSE_IT \
    "Koefude is running. Save the document and quit Koefude, and its small bar too. Then choose Retry." \
    "声筆が起動しています。文書を保存して、声筆を終了してください。小さなバーも終了してから、「再試行」を押してください。"
!insertmacro Text IN_USE \
    "Some files in $INSTDIR can't be removed. Close any program that uses them, and choose Retry." \
    "$INSTDIR に削除できないファイルがあります。使っているプログラムを閉じてから、「再試行」を押してください。"
!insertmacro Text NEEDS_WINDOWS \
    "Koefude needs 64-bit Windows 10 or later." \
    "声筆には 64 ビット版の Windows 10 以降が必要です。"

; Windows lets nobody write to a running program. It is never ended from here, since it may hold unsaved text.
!macro WaitUntilClosed program
    ${DoWhile} ${FileExists} "$INSTDIR\${program}"
        ClearErrors
        FileOpen $0 "$INSTDIR\${program}" a
        ${IfNot} ${Errors}
            FileClose $0
            ${Break}
        ${EndIf}
        ${If} ${Cmd} `MessageBox MB_RETRYCANCEL|MB_ICONEXCLAMATION "$(CLOSE_IT)" /SD IDCANCEL IDCANCEL`
            SetErrorLevel ${STILL_RUNNING}
            Quit
        ${EndIf}
    ${Loop}
!macroend

; An upgrade does this too, since a library left by an earlier version could be loaded in place of the right one.
!macro RemoveProgram
    !insertmacro WaitUntilClosed koefude-window.exe
    !insertmacro WaitUntilClosed koefude.exe
    ${Do}
        ClearErrors
        Delete "$INSTDIR\koefude-window.exe"
        Delete "$INSTDIR\koefude.exe"
        RMDir /r "$INSTDIR\_internal"
        ${IfNot} ${Errors}
            ${Break}
        ${EndIf}
        ${If} ${Cmd} `MessageBox MB_RETRYCANCEL|MB_ICONEXCLAMATION "$(IN_USE)" /SD IDCANCEL IDCANCEL`
            SetErrorLevel ${FILES_LEFT}
            Quit
        ${EndIf}
    ${Loop}
    ; The display language may have changed since they were made.
    Delete "$SMPROGRAMS\Koefude.lnk"
    Delete "$SMPROGRAMS\${ENGLISH_CHECK}.lnk"
    Delete "$SMPROGRAMS\${JAPANESE_NAME}.lnk"
    Delete "$SMPROGRAMS\${JAPANESE_CHECK}.lnk"
!macroend

; The folder can't be chosen, so neither program can ever empty a folder of the user's.
Function .onInit
    StrCpy $INSTDIR "${FOLDER}"
    ${IfNot} ${AtLeastWin10}
    ${OrIfNot} ${RunningX64} ; a 32-bit installer starts where the program would not
        MessageBox MB_OK|MB_ICONSTOP "$(NEEDS_WINDOWS)" /SD IDOK
        SetErrorLevel ${OLD_WINDOWS}
        Quit
    ${EndIf}
FunctionEnd

Function un.onInit
    StrCpy $INSTDIR "${FOLDER}"
FunctionEnd

Section "Koefude" PROGRAM_SECTION
    !insertmacro RemoveProgram
    SetOutPath "$INSTDIR"

    ; These come first, so that an installation that was cut short can still be removed.
    WriteUninstaller "$INSTDIR\uninstall.exe"
    WriteRegStr HKCU "${APP_KEY}" DisplayName "$(NAME)"
    WriteRegStr HKCU "${APP_KEY}" DisplayVersion "${VERSION}"
    WriteRegStr HKCU "${APP_KEY}" DisplayIcon "$INSTDIR\koefude-window.exe"
    WriteRegStr HKCU "${APP_KEY}" Publisher "The Koefude authors"
    WriteRegStr HKCU "${APP_KEY}" InstallLocation "$INSTDIR"
    WriteRegStr HKCU "${APP_KEY}" UninstallString '"$INSTDIR\uninstall.exe"'
    WriteRegStr HKCU "${APP_KEY}" QuietUninstallString '"$INSTDIR\uninstall.exe" /S'
    WriteRegDWORD HKCU "${APP_KEY}" NoModify 1
    WriteRegDWORD HKCU "${APP_KEY}" NoRepair 1
    SectionGetSize ${PROGRAM_SECTION} $0
    WriteRegDWORD HKCU "${APP_KEY}" EstimatedSize $0

    ; The programs come last, so that the log-in entry can't start half an installation.
    File /r "${PROGRAM}\_internal"
    File "${PROGRAM}\koefude.exe" "${PROGRAM}\koefude-window.exe"

    CreateDirectory "$SMPROGRAMS"
    CreateShortcut "$SMPROGRAMS\$(NAME).lnk" "$INSTDIR\koefude-window.exe"
    ; A shortcut starts in $OUTDIR, so the console that stays open knows the command `koefude`.
    CreateShortcut "$SMPROGRAMS\$(CHECK).lnk" "$SYSDIR\cmd.exe" "/k .\koefude.exe doctor" "$INSTDIR\koefude.exe"
SectionEnd

Section Uninstall
    !insertmacro RemoveProgram

    ; koefude.desktop.autostart writes the log-in entry. One that starts another copy of Koefude stays.
    ReadRegStr $0 HKCU "${WINDOWS_KEY}\Run" Koefude
    StrLen $1 '"$INSTDIR\'
    StrCpy $0 $0 $1
    ${If} $0 == '"$INSTDIR\'
        DeleteRegValue HKCU "${WINDOWS_KEY}\Run" Koefude
        DeleteRegValue HKCU "${WINDOWS_KEY}\Explorer\StartupApproved\Run" Koefude
    ${EndIf}

    DeleteRegKey HKCU "${APP_KEY}"
    Delete "$INSTDIR\uninstall.exe"
    RMDir "$INSTDIR" ; only if it is empty, since a document may have been saved there
SectionEnd
