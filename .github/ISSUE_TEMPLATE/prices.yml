name: New prices / Νέες τιμές
description: Paste the regulator's page, so that every home gets this month's prices.
title: New prices / Νέες τιμές
labels: [prices]
body:
  - type: markdown
    attributes:
      value: |
        Open [the regulator's calculator](https://energycost.gr/υπολογισμός-τιμής-βάσει-κατανάλωσης-2/) for household
        electricity, select all, copy, and paste below. A program checks it and answers here.

        Ανοίξτε τη [σελίδα της ΡΑΑΕΥ](https://energycost.gr/υπολογισμός-τιμής-βάσει-κατανάλωσης-2/) με τα οικιακά
        τιμολόγια ρεύματος, επιλέξτε τα όλα, αντιγράψτε και επικολλήστε παρακάτω. Ο έλεγχος γίνεται αυτόματα, και η απάντηση θα εμφανιστεί εδώ.
  - type: textarea
    id: page
    attributes:
      label: The page / Η σελίδα
      description: GitHub takes 65,000 characters in all, so filter the regulator's long table by month first.
      render: text
    validations:
      required: true
  - type: textarea
    id: other_view
    attributes:
      label: Its other view / Η άλλη προβολή της
      description: >-
        Switch «Έκπτωση με Προϋποθέσεις» and copy again, so that both prices of each product are known. /
        Αλλάξτε την επιλογή «Έκπτωση με Προϋποθέσεις» και αντιγράψτε ξανά, ώστε να έχουμε και τις δύο τιμές κάθε προϊόντος.
      render: text
