namespace BidOrleans.Cli.Campaigns;

/// <summary>An operator's ways back: to the exchange's bill, and to an earlier model.</summary>
internal static class CorrectionCommands
{
    public static Command Adjust()
    {
        var id = Flags.Text(
            "--id",
            "NAME",
            "A name for the adjustment. It counts once for each, however often it is sent."
        );
        var amount = Flags.Number<double>(
            "--amount",
            "What to add to the spend or, if it is negative, to take from it."
        );
        var time = Flags.Time("--time", "It counts as spend on a bid of this time. By default that is now.");
        var note = Flags.Text("--note", "TEXT", "Why it is made.");
        var settles = Flags.Switch("--settles", "It books an invoice for all the bids up to that time.");
        var exchange = Flags.Text("--exchange", "NAME", "Whose invoice it is. By default it is for all exchanges.");
        id.Required = amount.Required = true;
        var command = new ExampleCommand(
            "adjust",
            "Bring a campaign's spend to the exchange's bill.",
            "campaign adjust spring-sale --id invoice-0412 --amount 1250.40 --settles"
        ).With([id, amount, time, note, settles, exchange]);
        return CampaignCommand.OnOne(command, call =>
        {
            var given = call.Given;
            var adjustment = new Adjustment(given.GetValue(id)!, given.GetValue(amount)!.Value)
            {
                Time = given.GetValue(time),
                Note = given.GetValue(note),
                Settles = given.GetValue(settles),
                Exchange = given.GetValue(exchange),
            };
            return call.ShowAsync(HttpMethod.Post, "/adjustments", GatewayApi.Body(adjustment));
        });
    }

    public static Command RollBack()
    {
        var before = Flags.Time("--before", "The last model that was kept from before this time is served.");
        before.Required = true;
        var command = new ExampleCommand(
            "rollback",
            "Go back to an earlier model. For a member of a market, this rolls back the market.",
            "campaign rollback spring-sale --before 2030-06-01T09:00Z"
        ).With([before]);
        return CampaignCommand.OnOne(command, call =>
            call.ShowAsync(HttpMethod.Post, "/rollback", GatewayApi.Body(new { Before = call.Given.GetValue(before) }))
        );
    }
}
