using System.Globalization;

namespace BidOrleans.Gateway.Http;

/// <summary>Reads a query's parameters, with errors that name them.</summary>
internal static class QueryText
{
    public const string AboutCursor = "The 'next' of the page before.";
    public const string AboutLimit = "How many to give at most.";

    public static string? Text(string? text) => string.IsNullOrEmpty(text) ? null : text;

    /// <summary>Text that is not a number becomes 0, which the check of the page size then refuses.</summary>
    public static int Limit(string? text)
    {
        const int Usual = 100;
        if (Text(text) is null)
            return Usual;
        return int.TryParse(text, CultureInfo.InvariantCulture, out var number) ? number : 0;
    }

    public static bool Switch(string name, string? text) =>
        bool.TryParse(text ?? bool.FalseString, out var isOn)
            ? isOn
            : throw new InvalidInputException(name, "must be true or false");

    public static DateOnly? Day(string name, string? text)
    {
        if (Text(text) is null)
            return null;
        return DateOnly.TryParseExact(
            text,
            "yyyy-MM-dd",
            CultureInfo.InvariantCulture,
            DateTimeStyles.None,
            out var day
        )
            ? day
            : throw new InvalidInputException(name, "must be a day, such as 2030-06-01");
    }
}
