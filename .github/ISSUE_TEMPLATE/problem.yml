name: Problem / Πρόβλημα
description: Something fails, or a figure differs from your bill. Write in English or Greek.
body:
  - type: textarea
    id: what
    attributes:
      label: What happened, and what did you expect? / Τι συνέβη και τι περιμένατε;
    validations:
      required: true
  - type: textarea
    id: diagnostics
    attributes:
      label: Diagnostics / Διαγνωστικά
      description: >-
        Open Settings → Devices & services → Greek Electricity, choose "Download diagnostics" in the supply's menu,
        and drop the file here. It holds your settings and usage, which anyone will be able to read, and no token.
        If the supply could not be set up, say so instead.
    validations:
      required: true
  - type: input
    id: versions
    attributes:
      label: Versions of Home Assistant and Greek Electricity / Εκδόσεις
    validations:
      required: true
  - type: textarea
    id: bill
    attributes:
      label: The paper bill, if a figure differs / Ο λογαριασμός, αν διαφέρει κάποιο ποσό
      description: >-
        The product, the period's dates, the kWh and the line that differs.
        Leave out your name, address, tax number and supply number.
  - type: textarea
    id: log
    attributes:
      label: Log / Αρχείο καταγραφής
      description: Lines that mention greek_electricity, from Settings → System → Logs.
      render: text
