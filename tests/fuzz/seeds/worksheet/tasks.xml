<worksheet><cellXfs><xf/><xf numFmtId="14"/></cellXfs><sst><si><r><t>Na</t></r><r><t>me</t></r></si></sst><sheetData>
<row r="1"><c t="s"><v>0</v></c><c t="inlineStr"><is><t>Duration</t></is></c><c r="D1" t="str"><v>Not before</v></c></row>
<row r="3"><c t="str"><v>Dig_x000A_deep</v></c><c><f>1+1</f><v>2</v></c><c r="D3" s="1"><v>46447</v></c></row>
</sheetData></worksheet>
