using System.Buffers;
using System.Globalization;

namespace BidOrleans.Gateway.Http;

/// <summary>A campaign's days as CSV (RFC 4180), in which no spreadsheet takes users' text for a formula.</summary>
internal static class DaysCsv
{
    public const string MediaType = "text/csv";

    private const string Header =
        "day,exchange,bids,wins,spend,surplus,adjustments,averagePrice,priceUnit,currency,campaign";

    private static readonly SearchValues<char> NeedsQuotes = SearchValues.Create(",;\"\t\r\n");

    public static string Of(string campaign, CampaignDays days)
    {
        var rows = days.Days.Select(day =>
            string.Join(
                ',',
                day.Day.ToString("O", CultureInfo.InvariantCulture),
                Text(day.Exchange ?? ""),
                Number(day.Bids),
                Number(day.Wins),
                Number(day.Spend),
                Number(day.Surplus),
                Number(day.Adjustments),
                Number(day.AveragePrice),
                days.PriceUnit,
                Text(days.Currency),
                Text(campaign)
            )
        );
        return string.Concat(rows.Prepend(Header).Select(row => $"{row}\r\n"));
    }

    /// <summary>Rounds away the floating-point error in the last digits of a sum.</summary>
    private static string Number(double? number) =>
        number?.ToString("0.############", CultureInfo.InvariantCulture) ?? "";

    /// <summary>
    /// Only a cell that starts with a letter is sure to stay text. Any other gets an apostrophe first.
    /// </summary>
    private static string Text(string text)
    {
        var guarded = text.Length == 0 || char.IsLetter(text[0]) ? text : $"'{text}";
        return guarded.AsSpan().ContainsAny(NeedsQuotes)
            ? $"\"{guarded.Replace("\"", "\"\"", StringComparison.Ordinal)}\""
            : guarded;
    }
}
