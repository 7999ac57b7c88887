using System.Globalization;
using System.Text.RegularExpressions;
using BidOrleans.Messages;
using Microsoft.AspNetCore.WebUtilities;

namespace BidOrleans.Gateway.OpenRtb;

/// <summary>
/// A notice's query, as the exchange filled it in. An exchange does not resend a refused notice, so a macro that is
/// empty, unreplaced or unreadable is ignored and the outcome is kept.
/// </summary>
/// <param name="Ticket">The bid's.</param>
/// <param name="Loss">${AUCTION_LOSS}.</param>
/// <param name="MinToWin">${AUCTION_MIN_TO_WIN}.</param>
/// <param name="Price">${AUCTION_PRICE}. It is what a win cost, which in a first-price auction is the bid.</param>
internal readonly partial record struct Notice(string? Ticket, string? Loss, string? MinToWin, string? Price)
{
    // The last part of each kind's path.
    public const string Win = "win";
    public const string Lost = "loss";
    public const string Bill = "bill";

    private const string LossCodeOfWin = "0";

    /// <summary>A test render of the creative, and not an auction.</summary>
    public bool IsAudit =>
        Array.Exists([Loss, MinToWin, Price], macro => "AUDIT".Equals(macro, StringComparison.OrdinalIgnoreCase));

    /// <summary>Which of the bid's URLs was called.</summary>
    public NoticeKind Url { get; init; }

    /// <summary>
    /// Some exchanges call the loss URL of a bid that won, with the code 0. Such a call reports nothing.
    /// </summary>
    public bool IsWinOnLossUrl => Url == NoticeKind.Loss && Kind == OutcomeKind.Win;

    public bool HasUnreadablePrice =>
        double.IsNaN(ReportedPrice) && !string.IsNullOrWhiteSpace(MinToWin) && !HasUnreplacedMacro;

    private bool HasUnreplacedMacro => IsMacro(MinToWin);

    private double ReportedPrice => PriceDecoder.NumberIn(MinToWin);

    /// <summary>With no code, a loss is most likely on price.</summary>
    private OutcomeKind Kind =>
        long.TryParse(Loss, CultureInfo.InvariantCulture, out var code)
            ? OutcomeMessage.KindOf(code)
            : OutcomeKind.Loss;

    /// <summary>If a parameter is repeated, its first value that is not blank is used.</summary>
    public static Notice Parse(string kind, string? query)
    {
        var parameters = QueryHelpers.ParseQuery(EscapedAmpersand().Replace(query ?? "", "&"));
        string? Of(string name) =>
            parameters.GetValueOrDefault(name).FirstOrDefault(value => !string.IsNullOrWhiteSpace(value))?.Trim();
        return new(Of("ticket"), kind == Lost ? Of("loss") : LossCodeOfWin, Of("minToWin"), Of("price"))
        {
            Url = KindOf(kind),
        };
    }

    /// <summary>The kind whose path ends in this word.</summary>
    public static NoticeKind KindOf(ReadOnlySpan<char> word) => Enum.Parse<NoticeKind>(word, ignoreCase: true);

    public static string WinUrl(string baseUrl, string ticket, ExchangeProfile profile) =>
        $"{baseUrl}/v1/notices/win?ticket={ticket}{PriceParameter(profile.WinPriceMacro)}&price={profile.PaidMacro}";

    public static string LossUrl(string baseUrl, string ticket, ExchangeProfile profile) =>
        $"{baseUrl}/v1/notices/loss?ticket={ticket}&loss=${{AUCTION_LOSS}}{PriceParameter(profile.LossPriceMacro)}&price={profile.PaidMacro}";

    /// <summary>
    /// The URL asks for no price to beat where a second auction follows, since the price from the first does not say
    /// what would have won.
    /// </summary>
    public static string BillUrl(string baseUrl, string ticket, ExchangeProfile profile) =>
        $"{baseUrl}/v1/notices/bill?ticket={ticket}{PriceParameter(profile.Win == WinSignal.Burl || !profile.BillHasPriceToBeat ? "" : profile.WinPriceMacro)}&price={profile.PaidMacro}";

    public OutcomeMessage ToOutcome((string Exchange, PriceDecoder Decoder)[] decoders)
    {
        var paid = Kind != OutcomeKind.Win || string.IsNullOrWhiteSpace(Price) || IsMacro(Price) ? null : Price;
        DecodedPrice Decode((string Exchange, PriceDecoder Decoder) each) =>
            each.Decoder.Read(paid) is var (price, isSigned) ? new(each.Exchange, price, isSigned) : default;

        return new(
            string.IsNullOrEmpty(Ticket) ? throw new InvalidInputException("ticket", "is required") : Ticket,
            Kind,
            ReportedPrice
        )
        {
            Url = Url,
            Claim = Url == NoticeKind.Bill ? WinClaim.Final : WinClaim.FirstAuction,
            HasUnreplacedMacro = HasUnreplacedMacro,
            HasUnreadablePrice = HasUnreadablePrice,
            Paid = paid is null ? null : PriceDecoder.NumberIn(paid),
            Decoded = paid is null || decoders.Length == 0 ? null : Array.ConvertAll(decoders, Decode),
        };
    }

    /// <summary>
    /// A macro has braces or, if they were taken off, is a name in capitals. An encrypted price may hold an underscore
    /// too.
    /// </summary>
    private static bool IsMacro(string? text) =>
        text is not null
        && (
            text.Contains('{', StringComparison.Ordinal)
            || (text.Contains('_', StringComparison.Ordinal) && !text.Any(char.IsAsciiLetterLower))
        );

    private static string PriceParameter(string macro) => macro.Length == 0 ? "" : $"&minToWin={macro}";

    /// <summary>
    /// A page may call a tracker's URL as it stood in markup: escaped for HTML or XML, more than once, or for JSON.
    /// </summary>
    [GeneratedRegex(@"(&|(\\|%5C)+u0026)(amp(;|%3B)|%23(0*38|x0*26)(;|%3B))*", RegexOptions.IgnoreCase)]
    private static partial Regex EscapedAmpersand();
}
