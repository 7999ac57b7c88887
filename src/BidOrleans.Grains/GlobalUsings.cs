global using BidOrleans.Grains.Ledgers;
global using BidOrleans.Grains.Status;
global using BidOrleans.Learning;
global using BidOrleans.Log;
global using BidOrleans.Messages;
global using BidOrleans.Storage;
global using Microsoft.Extensions.Logging;
global using Orleans.Concurrency;
