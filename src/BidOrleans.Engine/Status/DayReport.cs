namespace BidOrleans.Engine.Status;

/// <summary>A campaign's <see cref="DayBook"/>, as users see it.</summary>
internal static class DayReport
{
    public static CampaignDays Of(DayBook book, CampaignState state, string priceUnit, DateOnly from, DateOnly to)
    {
        var impressionsPerPrice = priceUnit == "cpm" ? 1000 : 1;
        CampaignDay[] days =
        [
            .. book
                .Sums.Where(sum => sum.Key.Day >= from.DayNumber && sum.Key.Day <= to.DayNumber)
                .Select(sum => DayOf(sum.Key.Day, NameOf(sum.Key.Exchange, state), sum.Value, impressionsPerPrice))
                .OrderBy(day => day.Day)
                .ThenBy(day => day.Exchange, StringComparer.Ordinal),
        ];
        return new(state.Settings.Currency, priceUnit, state.Settings.Budget?.TimeZone ?? "UTC", days);
    }

    /// <summary>A campaign that was restored may hear of a bid on an exchange that its export did not know.</summary>
    private static string? NameOf(byte exchange, CampaignState state) =>
        exchange == 0 ? null : state.Exchanges.GetValueOrDefault(exchange, $"#{exchange}");

    private static CampaignDay DayOf(int day, string? exchange, DaySum sum, int impressionsPerPrice)
    {
        var won = sum.Purchases;
        return new(
            DateOnly.FromDayNumber(day),
            exchange,
            Bids: Math.Max(sum.Bids, sum.Answered),
            won.Wins,
            Spend: (won.Spend + sum.Adjustments).ToNumber(),
            Surplus: (won.Surplus - sum.Adjustments).ToNumber(),
            sum.Adjustments.ToNumber(),
            AveragePrice: won.Wins > 0 ? impressionsPerPrice * won.Spend.ToNumber() / won.Wins : null
        );
    }
}
