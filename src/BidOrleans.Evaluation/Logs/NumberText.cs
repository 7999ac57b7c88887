using System.Buffers;
using System.Globalization;
using System.Text.RegularExpressions;

namespace BidOrleans.Evaluation.Logs;

/// <summary>A cell read both ways, with a decimal point and with a decimal comma. Each is NaN if the cell is not a number that way.</summary>
internal readonly partial record struct NumberText(double WithPoint, double WithComma, string? Currency = null)
{
    private static readonly NumberText None = new(double.NaN, double.NaN);
    private static readonly SearchValues<char> Plain = SearchValues.Create("0123456789.");
    private static readonly HashSet<string> MissingWords = new(
        ["", "NA", "N/A", "#N/A", "<NA>", "null", "NaN", "None", "\\N", "-"],
        StringComparer.OrdinalIgnoreCase
    );

    public bool IsNumber => !double.IsNaN(WithPoint) || !double.IsNaN(WithComma);

    public static bool IsMissing(string cell) => cell.Length <= 4 && MissingWords.Contains(cell);

    /// <summary>A price may carry a currency's code; in any other cell, letters make it a category.</summary>
    public static NumberText Parse(string cell, bool isPrice)
    {
        if (
            cell.Length is 0 or > 400
            || (!isPrice && char.IsAsciiLetter(cell[0]) && !cell.Contains('$', StringComparison.Ordinal))
        )
        {
            return None;
        }

        // Most cells are plain, and only one with three digits after its last point could be read the other way.
        if (
            !cell.AsSpan().ContainsAnyExcept(Plain)
            && cell.LastIndexOf('.') is var point
            && (point < 0 || point != cell.Length - 4)
        )
        {
            return new(Finite(cell), point < 0 ? Finite(cell) : double.NaN);
        }

        var match = Decorated().Match(cell is ['(', .. var inside, ')'] ? $"-{inside}" : cell);
        var currency = match.Groups["currency"];
        if (
            !match.Success
            || currency.Captures.Count > 1
            || match.Groups["sign"].Captures.Count > 1
            || (currency.Success && !isPrice && currency.Value.All(char.IsLetter))
            || (isPrice && match.Groups["percent"].Success)
        )
        {
            return None;
        }

        var (digits, sign) = (match.Groups["digits"].Value, match.Groups["sign"].Value is "-" or "\u2212" ? "-" : "");
        var exponent = match.Groups["percent"].Success ? "e-2" : match.Groups["exponent"].Value;
        double Read(Regex form, char mark) =>
            form.IsMatch(digits)
                ? Finite(
                    sign
                        + string.Concat(digits.Where(c => c == mark || char.IsAsciiDigit(c))).Replace(',', '.')
                        + exponent
                )
                : double.NaN;
        return new(Read(PointForm(), '.'), Read(CommaForm(), ','), currency.Success ? currency.Value : null);
    }

    public double With(char decimalMark) => decimalMark == ',' ? WithComma : WithPoint;

    private static double Finite(string text) =>
        double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out var number)
        && double.IsFinite(number)
            ? number
            : double.NaN;

    [GeneratedRegex(
        @"\A(?<sign>[-+\u2212])?(?:(?<currency>[A-Z]{0,2}\p{Sc}|[A-Z]{3})\s*)?(?<sign>[-+\u2212])?(?<digits>[0-9.,](?:[0-9.,'\u2019\s]*[0-9.,])?)(?:(?<exponent>[eE][-+]?[0-9]+)|\s*(?<percent>%))?(?:\s*(?<currency>\p{Sc}|[A-Z]{3}|kr\.?|zł|Kč))?\z"
    )]
    private static partial Regex Decorated();

    // Groups are of three digits, or of two and then three as in India, and the first does not start with 0.
    [GeneratedRegex(
        @"\A(?:[0-9]*|[1-9][0-9]{0,2}(?:[,'\u2019\s][0-9]{3})+|[1-9][0-9]?(?:,[0-9]{2})+,[0-9]{3})(?:\.[0-9]*)?\z"
    )]
    private static partial Regex PointForm();

    [GeneratedRegex(@"\A(?:[0-9]*|[1-9][0-9]{0,2}(?:[.'\u2019\s][0-9]{3})+)(?:,[0-9]+)?\z")]
    private static partial Regex CommaForm();
}
