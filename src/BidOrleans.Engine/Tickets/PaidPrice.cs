namespace BidOrleans.Engine.Tickets;

/// <summary>What is wrong with the price that a notice says was paid.</summary>
internal enum PriceFault
{
    None,
    Unreadable,

    /// <summary>It is above the bid, or too far under it or its floor.</summary>
    Implausible,
}

/// <summary>
/// Decides what a notice of a win shows it to have cost. Until one is believed, the whole bid is charged.
/// </summary>
internal static class PaidPrice
{
    /// <summary>Exchanges round prices by up to this share.</summary>
    private const double Rounding = 0.005;

    /// <summary>A seller's discount leaves at least this share of a first price.</summary>
    private const double LeastFirstPrice = 0.5;

    public static (Charge Charge, PriceFault Fault) Judge(in Ticket ticket, in OutcomeMessage outcome)
    {
        if (outcome.Kind != OutcomeKind.Win || outcome.Bid is not null || ticket.AwaitsBill(outcome))
            return default;
        var isBill = outcome.Claim == WinClaim.Final;
        var isFirstPrice = !ticket.Rules.HasFlag(NoticeRules.PaysClearingPrice);
        var isLastWord = isBill || !ticket.Rules.HasFlag(NoticeRules.BillFollows);
        var (price, isSigned) = outcome.PaidOn(ticket.Exchange);
        if (price is not { } paid)
            return (default, isFirstPrice || !isLastWord ? PriceFault.None : PriceFault.Unreadable);
        if (double.IsNaN(paid))
            return (default, PriceFault.Unreadable);
        var bid = ticket.Bid.Price;
        var floor = Math.Min(ticket.Floor ?? ticket.Bid.Auction.Floor, bid);
        if (!IsPlausible(paid, bid, floor, isFirstPrice))
            return (default, PriceFault.Implausible);
        // Anyone who has seen a URL can write a price in it, so only a signature lowers a first price. With none to
        // come, a notice that says less shows that spend may be too high.
        if (isFirstPrice && !isSigned)
            return (default, isLastWord && paid < (1 - Rounding) * bid ? PriceFault.Implausible : PriceFault.None);
        var source = isBill ? PriceSource.Bill : PriceSource.WinNotice;
        return (new(isSigned ? PriceSource.Signature : source, Math.Clamp(paid, floor, bid)), PriceFault.None);
    }

    private static bool IsPlausible(double paid, double bid, double floor, bool isFirstPrice)
    {
        var leastSecondPrice = floor > 0 ? floor : UnitCheck.OfSecondPrice.Least(bid);
        var least = isFirstPrice ? Math.Max(floor, LeastFirstPrice * bid) : leastSecondPrice;
        return paid >= (1 - Rounding) * least && paid <= (1 + Rounding) * bid;
    }
}
