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
                .Sums.Where(sum => sum.Day >= from.DayNumber && sum.Day <= to.DayNumber)
                .Select(sum => DayOf(sum, NameOf(sum.Exchange, state), impressionsPerPrice))
                .OrderBy(day => day.Day)
                .ThenBy(day => day.Exchange, StringComparer.Ordinal),
        ];
        return new(state.Settings.Currency, priceUnit, state.Settings.Budget?.TimeZone ?? "UTC", days);
    }

    /// <summary>A campaign that was restored may hear of a bid on an exchange that its export did not know.</summary>
    private static string? NameOf(int exchange, CampaignState state) =>
        exchange == 0 ? null : state.Exchanges.GetValueOrDefault((byte)exchange, $"#{exchange}");

    private static CampaignDay DayOf(DaySum sum, string? exchange, int impressionsPerPrice)
    {
        var spend = sum.Cost + sum.Adjustments;
        return new(
            DateOnly.FromDayNumber(sum.Day),
            exchange,
            // A silo that dies loses its last count of bids, and none of their wins.
            Bids: Math.Max(sum.Bids, sum.Wins),
            sum.Wins,
            spend,
            Surplus: sum.Value - spend,
            sum.Adjustments,
            AveragePrice: sum.Wins > 0 ? impressionsPerPrice * sum.Cost / sum.Wins : null
        );
    }
}
