namespace BidOrleans.Evaluation.Logs;

/// <summary>What a column's cells look like, over the whole log.</summary>
internal sealed class ColumnTally
{
    public long Missing { get; private set; }

    /// <summary>Cells that are numbers without a currency's code.</summary>
    public long Numbers { get; private set; }

    public long Texts { get; private set; }

    /// <summary>Cells that are numbers with a decimal point only.</summary>
    public long NeedPoint { get; private set; }

    public long NeedComma { get; private set; }

    public (long Line, string Cell)? FirstText { get; private set; }

    /// <summary>The first cell that is a different number with a decimal point than with a decimal comma.</summary>
    public (long Line, string Cell)? FirstAmbiguous { get; private set; }

    public char? DecimalMark =>
        NeedPoint + NeedComma == 0 ? null
        : NeedComma > NeedPoint ? ','
        : '.';

    public void Add(string cell, long line)
    {
        if (NumberText.IsMissing(cell))
        {
            Missing++;
            return;
        }

        var number = NumberText.Parse(cell, isPrice: false);
        if (number.IsNumber)
        {
            Numbers++;
        }
        else
        {
            (Texts, FirstText) = (Texts + 1, FirstText ?? (line, cell));
            if (
                cell.Length < 5
                || !(char.IsAsciiLetterUpper(cell[0]) || char.IsLetter(cell[^1]) || cell[^1] == '.')
                || !(number = NumberText.Parse(cell, isPrice: true)).IsNumber
            )
            {
                return;
            }
        }

        if (double.IsNaN(number.WithComma))
            NeedPoint++;
        else if (double.IsNaN(number.WithPoint))
            NeedComma++;
        else if (number.WithPoint != number.WithComma)
            FirstAmbiguous ??= (line, cell);
    }
}
