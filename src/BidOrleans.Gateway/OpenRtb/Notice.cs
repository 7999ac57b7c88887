using System.Globalization;
using BidOrleans.Log;
using BidOrleans.Messages;

namespace BidOrleans.Gateway.OpenRtb;

/// <summary>
/// A notice's query, as the exchange filled it in. An exchange will not mend a notice that is refused, so a macro that is
/// empty, unreplaced or unreadable is passed over and the outcome kept.
/// </summary>
/// <param name="Ticket">The bid's.</param>
/// <param name="Loss">${AUCTION_LOSS}.</param>
/// <param name="MinToWin">${AUCTION_MIN_TO_WIN}.</param>
/// <param name="Price">${AUCTION_PRICE}. In a first-price auction it says nothing of rivals, and serves only to tell an audit.</param>
internal readonly record struct Notice(string? Ticket, string? Loss, string? MinToWin, string? Price)
{
    /// <summary>The loss code of a win.</summary>
    public const string Won = "0";

    /// <summary>A test render of the creative, and not an auction.</summary>
    public bool IsAudit =>
        Array.Exists([Loss, MinToWin, Price], macro => "AUDIT".Equals(macro, StringComparison.OrdinalIgnoreCase));

    public bool HasUnreadablePrice =>
        double.IsNaN(ReportedPrice)
        && !string.IsNullOrWhiteSpace(MinToWin)
        && !MinToWin.Contains("AUCTION_", StringComparison.Ordinal);

    private double ReportedPrice =>
        double.TryParse(MinToWin, NumberStyles.Float, CultureInfo.InvariantCulture, out var price)
        && Limits.IsPrice(price)
            ? price
            : double.NaN;

    /// <summary>100 and 101 are under a floor, and 102 is outbid. With no code, a loss is most likely on price.</summary>
    private OutcomeKind Kind =>
        !double.TryParse(Loss, NumberStyles.Integer, CultureInfo.InvariantCulture, out var code)
            ? OutcomeKind.Loss
            : code switch
            {
                0 => OutcomeKind.Win,
                100 or 101 or 102 => OutcomeKind.Loss,
                _ => OutcomeKind.OtherLoss,
            };

    public static string WinUrl(string baseUrl, string ticket) =>
        $"{baseUrl}/v1/notices/win?ticket={ticket}&minToWin=${{AUCTION_MIN_TO_WIN}}&price=${{AUCTION_PRICE}}";

    public static string LossUrl(string baseUrl, string ticket) =>
        $"{baseUrl}/v1/notices/loss?ticket={ticket}&loss=${{AUCTION_LOSS}}&minToWin=${{AUCTION_MIN_TO_WIN}}&price=${{AUCTION_PRICE}}";

    public OutcomeMessage ToOutcome() =>
        new(
            string.IsNullOrEmpty(Ticket) ? throw new InvalidInputException("ticket", "is required") : Ticket,
            Kind,
            ReportedPrice
        );
}
