using System.Text.Json.Nodes;
using BidOrleans.Messages;

namespace BidOrleans.Gateway.OpenRtb;

/// <summary>
/// Writes a decision into its bid: the price, and the ticket wherever the exchange will bring it back. What the buyer
/// wrote is left alone, but for the <see cref="Placeholder"/>. The response goes on to the exchange, so nothing else is
/// added to it.
/// </summary>
internal sealed class NoticeWriter(ShadeCall call)
{
    public const string TokenField = "event_notification_token";

    // Upper bounds on what a ticket holds besides its campaign's id and its features, and on a notice's path and query.
    private const int TicketOverheadBytes = 120;
    private const int UrlOverhead = 150;

    private static readonly string[] UrlFields = ["nurl", "lurl", "burl"];

    private ExchangeProfile Profile => call.Exchange.Profile;

    /// <summary>
    /// Whether a whole ticket might not fit. <paramref name="spareBytes"/> is how many bytes may be added to the bid.
    /// </summary>
    public static bool NeedsToken(ShadeCall call, Element bid, BidMessage auction, int? spareBytes)
    {
        var ticket = 4 * (TicketOverheadBytes + auction.Campaign.Length + auction.Features.Length) / 3;
        var url = (call.BaseUrl?.Length ?? 0) + UrlOverhead + ticket;
        var profile = call.Exchange.Profile;
        if (profile.Win == WinSignal.Feedback || url > profile.MaxUrlLength || 2 * url > spareBytes)
            return true;
        return profile.MaxUrlLength is { } limit
            && Array.Exists(UrlFields, field =>
                Placeholder.Fill(field, bid[field], _ => new('x', ticket))?.ToString().Length > limit
            );
    }

    public void Write(OwnBid bid, Decision decision)
    {
        var draft = bid.Draft;
        if (decision.Price is { } price && price != bid.Value)
            draft.Set("price", price);
        if (bid.NoticePlan.HasPlaceholder)
            FillPlaceholders(draft, decision.Ticket);
        if (decision.Ticket is { } ticket)
            Attach(draft, bid.NoticePlan, ticket);
    }

    private static void FillPlaceholders(BidDraft draft, string? ticket)
    {
        Func<NoticeKind, string> ticketFor = kind => ticket is null ? "" : NoticeTicket.Derive(ticket, kind);
        foreach (var (name, value) in draft.Sent.Fields())
        {
            if (Placeholder.Fill(name, value, ticketFor) is { } filled)
                draft.Set(name, filled);
        }
    }

    private void Attach(BidDraft draft, NoticePlan plan, string ticket)
    {
        if (plan.AddsToken)
            (draft.Extension()![TokenField] ??= new JsonObject())["payload"] ??= ticket;
        if (plan.AddsWinUrl)
            draft.Set("nurl", Notice.WinUrl(call.BaseUrl!, NoticeTicket.Derive(ticket, NoticeKind.Win), Profile));
        if (plan.AddsBillUrl)
            draft.Set("burl", Notice.BillUrl(call.BaseUrl!, NoticeTicket.Derive(ticket, NoticeKind.Bill), Profile));
        if (plan.AddsLossUrl)
            draft.Set("lurl", Notice.LossUrl(call.BaseUrl!, NoticeTicket.Derive(ticket, NoticeKind.Loss), Profile));
        if (plan.BuyerNeedsTicket)
            draft.TellBuyer(ticket);
    }
}
